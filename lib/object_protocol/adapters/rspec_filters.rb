# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # The metadata that an example must have for a protocol to be enforced on it.
    class RSpecFilters
      # The types that rspec-rails gives, of which a partial run may have loaded none.
      TYPES = %w[channel controller feature helper job mailbox mailer model request routing system
                 view].freeze
      OPTION = /\A(warn|warn_?only|only_?warn\w*|warnings?(_only)?)\z/

      def initialize(filters, location)
        @location = location
        @has_applied = false
        @pairs = filters.flat_map do |filter|
          next filter.to_a if Hash === filter
          next [[filter, true]] if Symbol === filter

          Mistake.wrong_type(filter, "a filter. Write metadata, such as type: :request.")
        end
      end

      def empty? = @pairs.empty?

      def apply_to?(metadata)
        applies = applies?(@pairs, metadata)
        @has_applied ||= applies
        applies
      end

      # A filter that no example has met may only be for a part of the suite that was not run.
      # So it is doubted only if it looks like a slip. `examples` has the metadata of each loaded
      # one.
      def doubts(examples)
        return [] if @has_applied

        @pairs.filter_map do |key, wanted|
          next if examples.any? { |metadata| applies?([[key, wanted]], metadata) }

          fix = fix_for(key, wanted, examples)
          text = "no example has the metadata #{key}: #{Mistake.show(wanted)}, so the protocol " \
                 "was never enforced. Did you mean #{fix}?"
          Vetting::Doubt.new(text, @location) if fix
        end
      end

      private

      def fix_for(key, wanted, examples)
        if OPTION.match?(key.to_s) || Spelling.nearest(key, [:only_warn])
          return "the option only_warn: true"
        end

        if examples.none? { |metadata| metadata.key?(key) }
          near = meant(key, examples.flat_map(&:keys).uniq.grep(Symbol) | [:type])
          return "#{near}: #{Mistake.show(wanted)}" if near
        end
        fix_for_value(key, wanted, examples) if Symbol === wanted || String === wanted
      end

      def fix_for_value(key, wanted, examples)
        values = examples.flat_map { |metadata| [metadata[key]].flatten }.uniq
        values = values.select { |value| Symbol === value || String === value }
        near = meant(wanted, key == :type ? values.map(&:to_s) | TYPES : values)
        "#{key}: :#{near}" if near
      end

      def meant(word, known)
        known = known.map(&:to_s)
        near = Spelling.nearest(word.to_s, known) unless known.include?(word.to_s)
        near if near && !in_another_spec?(word.to_s)
      end

      def in_another_spec?(word)
        pattern =
          /:#{Regexp.escape(word)}\b|\b#{Regexp.escape(word)}:|["']#{Regexp.escape(word)}["']/
        files = Dir.glob("**/*_spec.rb", base: ::RSpec.configuration.default_path.to_s)
        files.any? do |file|
          lines = File.foreach(File.join(::RSpec.configuration.default_path.to_s, file),
                               encoding: "UTF-8")
          lines.any? { |line| line.scrub.match?(pattern) && !line.include?("enforce_protocol") }
        end
      end

      # As RSpec's own filters do, which it has no public way to ask.
      def applies?(pairs, metadata)
        pairs.all? do |key, wanted|
          next Hash === metadata[key] && applies?(wanted, metadata[key]) if Hash === wanted

          metadata.key?(key) && value_applies?(wanted, metadata[key], metadata)
        end
      end

      def value_applies?(wanted, value, metadata)
        return true if wanted == true && value
        return ask(wanted, value, metadata) if Proc === wanted
        return value.any? { |element| value_applies?(wanted, element, metadata) } if Array === value

        wanted === value || wanted.to_s == value.to_s
      end

      def ask(filter, value, metadata)
        case filter.arity
        when 0 then filter.call
        when 2 then filter.call(value, metadata)
        else filter.call(value)
        end
      end
    end
  end
end
