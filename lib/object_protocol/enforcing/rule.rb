# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # What {ObjectProtocol.rule} declares: a name, and a block that writes a protocol.
    class Rule
      KEYWORDS = %i[title advice finds needs default concerns relies_on].freeze

      # What tells apart two declarations from one line: the block's compiled code, its file's
      # text, and the values that the declaration has been given.
      Declaration = Struct.new(:code, :text, :given) do
        # Where the code lies in its file.
        def span = code.to_a[4][:code_location]
      end

      attr_reader :name, :title, :advice, :location

      # One line for `object_protocol rules`.
      attr_reader :finds

      # The names of the constants without which the command does not run it.
      attr_reader :needs

      # `"data"` if a breach stores or sends wrong data, or else `nil`.
      attr_reader :concerns

      def initialize(name, keywords, block)
        Mistake.no_block("ObjectProtocol.rule") unless block
        @name = Definition::Names.check_rule_name(name || "")
        refuse_unknown(keywords.keys, KEYWORDS, "ObjectProtocol.rule")
        @title = text_in(keywords, :title) || @name.tr("_", " ").capitalize
        @advice = text_in(keywords, :advice)
        @finds = text_in(keywords, :finds) || @title
        @needs = Array(keywords[:needs]).map { |needed| name_of(needed) }
        @is_default = flag(keywords.fetch(:default, true))
        @concerns = concern(keywords[:concerns])
        @reliances = Definition::Names.check_reliances(keywords.fetch(:relies_on, {}))
        @block = block
        @location = Places.of_block(block)
        @files = Declarations.note
        @declaration = declaration_with(keywords)
      end

      def default? = @is_default

      # Whether this file has declared it, or has required the one that has.
      def from?(real_path) = @files.include?(real_path.b)

      # The keywords of its block.
      def option_names
        @block.parameters.filter_map { |kind, word| word if %i[key keyreq].include?(kind) }
      end

      # Runs the block afresh, so that no two protocols share its local variables.
      def definition(options)
        verify(options)
        Definition.build([], title, advice, name) do |builder|
          builder.origin = [self, options]
          builder.reliances.update(@reliances)
          Definition::Scope.evaluate(builder, @block, options)
        end
      end

      # Whether it contradicts an earlier rule of its line. Loading a file again compiles it again.
      def rivals?(earlier)
        other = earlier.declaration
        return false unless declaration && other
        return Quiet.run { declaration.given != other.given } if declaration.code.equal?(other.code)

        declaration.text == other.text && declaration.span != other.span
      end

      protected

      attr_reader :declaration

      private

      def declaration_with(keywords)
        code = RubyVM::InstructionSequence.of(@block)
        return unless code

        scope = @block.binding
        locals = scope.local_variables.grep_v(/\A_\d\z/).map { scope.local_variable_get(_1) }
        Declaration.new(code, FileSystem.lines(code.path), [keywords, locals])
      end

      def verify(options)
        unless @block.parameters.assoc(:keyrest)
          refuse_unknown(options.keys, option_names, "the rule #{name}")
        end
        required = @block.parameters.filter_map { |kind, word| word if kind == :keyreq }
        missing = (required - options.keys).first
        return unless missing

        Mistake.raise(ArgumentError, "the rule #{name} needs #{missing}:. Pass it, or give it a " \
                                     "default in the rule's block, as in |#{missing}: 3|.")
      end

      def refuse_unknown(given, known, owner)
        unknown = (given - known).first
        return unless unknown

        near = Spelling.nearest(unknown, known)
        fix = "It has #{known.map { |word| "#{word}:" }.join(", ")}."
        fix = "It has none. To give it one, write do |#{unknown}: nil|." if known.empty?
        fix = "Did you mean #{near}:?" if near
        Mistake.raise(ArgumentError, "#{unknown}: is no option of #{owner}. #{fix}")
      end

      def text_in(keywords, word)
        text = keywords[word]
        return text if text.nil? || String === text

        Mistake.wrong_type(text, "a value for #{word}:. Give it a String.")
      end

      def name_of(needed)
        name = Module === needed ? Reflection.name_of(needed) : needed
        return name if String === name && name.valid_encoding? && Selectors::NAME.match?(name)

        Mistake.wrong_type(needed, 'a value for needs:. Name a constant, such as "ActiveRecord".')
      end

      def flag(value)
        return value if [true, false].include?(value)

        Mistake.wrong_type(value, "a value for default:. Write true or false.")
      end

      def concern(value)
        return value&.name if [nil, :data].include?(value)

        Mistake.wrong_type(value, "a value for concerns:. Write :data, or leave it out.")
      end
    end
  end
end
