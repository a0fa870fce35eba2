# frozen_string_literal: true

class ObjectProtocol
  module Reporting
    # The colours of a report. They only ever repeat what the words say.
    class Palette
      VARIABLE = "OBJECT_PROTOCOL_COLORS"
      DEFAULTS = { "missing" => "red", "unexpected" => "magenta", "met" => "green",
                   "location" => "cyan" }.freeze
      COLOURS = %w[black red green yellow blue magenta cyan white].freeze
      CODES = { **COLOURS.each.with_index(30).to_h, "bold" => 1, "none" => nil }.freeze

      @settings = {}
      @lock = Mutex.new

      class << self
        # `wanted` is the test framework's setting.
        def for(wanted)
          return new({}) unless wanted && ENV.fetch("NO_COLOR", "").empty?

          setting = Text.clean(ENV.fetch(VARIABLE, ""))
          # Remembered so that a bad setting is warned of once.
          new(@lock.synchronize { @settings[setting] ||= parse(setting) })
        end

        private

        def parse(setting)
          entries = setting.downcase.split(":").map(&:strip).reject(&:empty?)
          pairs = entries.map { |entry| entry.partition("=").values_at(0, 2).map(&:strip) }
          good, bad = pairs.partition { |role, name| DEFAULTS.key?(role) && CODES.key?(name) }
          complain(bad) unless bad.empty?
          DEFAULTS.merge(good.to_h)
        end

        def complain(pairs)
          entries = pairs.map { |pair| pair.reject(&:empty?).join("=").inspect }.join(", ")
          warn "object_protocol: ignoring #{entries} in #{VARIABLE}. Write role=colour, " \
               "separated by colons; the roles are #{DEFAULTS.keys.join(", ")}, and the colours " \
               "#{CODES.keys.join(", ")}."
        end
      end

      def initialize(colours)
        @colours = colours
      end

      def paint(role, text)
        code = CODES[@colours[role.to_s]]
        code ? "\e[#{code}m#{text}\e[0m" : text
      end
    end
  end
end
