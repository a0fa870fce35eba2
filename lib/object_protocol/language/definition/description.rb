# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # What the `described_as` blocks say of one message: that of its kind, and that of its line. It
    # holds only text, and so keeps nothing alive.
    #
    # `within` is given as a position on the message's stack, and kept as that frame's distance from
    # the bottom, which holds for other messages of the same call too. `place` is a path and a line.
    # `kinds_summary` is apart from `summary`, since it does not fit a message that is only a
    # clause's call. `details` has more fields of a finding, which only the gem's own kinds give.
    Description = Struct.new(:subject, :value, :summary, :note, :advice, :within, :message,
                             :severity, :place, :kinds_summary, :details, keyword_init: true)

    class Description
      TEXTS = %i[subject value summary note advice message].freeze
      KEYS = [*TEXTS, :within, :severity, :place].freeze
      SEVERITIES = [nil, :error, :note].freeze

      # For blocks of which one has returned a lambda, to be called when the test has ended.
      class Later
        def initialize(parts, stack_size, location)
          @parts = parts
          @stack_size = stack_size
          @location = location
        end

        # `nil` if a lambda says that it is no finding after all.
        def settled
          @parts.map! { |part| Proc === part ? part.call : part }
          Description.from(@parts, @stack_size, @location) if @parts.all?
        rescue Mishap => e
          Description.of_error(e)
        end
      end

      class << self
        # `parts` are what the kind's block and the line's have returned, in that order.
        def from(parts, stack_size, location)
          return Later.new(parts, stack_size, location) if parts.any?(Proc)

          *of_kind, of_line = parts.each { |part| verify(part, location) }.map(&:compact)
          of_kind = of_kind.reduce({}, :merge)
          given = of_kind.except(:summary).merge(of_line)
          texts = given.slice(*TEXTS).merge({ kinds_summary: of_kind[:summary] }.compact)
          within = stack_size - given[:within] if Integer === given[:within]
          new(**texts.transform_values { |text| Text.clip(text.to_s, 400) },
              **given.slice(:severity, :details), place: place_of(given[:place]), within:)
        end

        # No verdict hangs on the wording, so a block that raises only spoils that.
        def of_error(error)
          new(note: "Its described_as block raised #{Reflection.describe(error)}.")
        end

        private

        def verify(given, location)
          unless Hash === given && (given.keys - KEYS - [:details]).empty?
            Mistake.raise(DefinitionError,
                          "the block of described_as must return a Hash with some of the keys " \
                          "#{KEYS.join(", ")}, not #{Mistake.show(given)}.", location)
          end
          return if SEVERITIES.include?(given[:severity])

          Mistake.raise(DefinitionError, "a severity is :error or :note, not " \
                                         "#{Mistake.show(given[:severity])}.", location)
        end

        def place_of(given)
          given if Array === given && String === given.first && Integer === given[1]
        end
      end

      def settled = self
    end
  end
end
