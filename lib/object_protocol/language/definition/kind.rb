# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # A named kind of message, such as a query, which stands in place of `(:name).to(receiver)`.
    # Each `sends` of its blocks is one form that such a message may take.
    class Kind
      # What one expectation knows of its kind. `block_count` is the kind's size at the time.
      Use = Struct.new(:kind, :forms, :block_count)

      # @return [String]
      attr_reader :name

      # The subclass of {SentMessage} that has its readers.
      #
      # @api private
      attr_reader :message_class

      # `source` is how a user would write it. `preparing` is given each builder that uses it.
      #
      # @api private
      def initialize(name, readers: {}, relies_on: {}, source: nil, preparing: nil, &block)
        @name = Names.check_kind_name(name)
        @source = source || @name
        @reliances = Names.check_reliances(relies_on)
        @message_class = class_with(readers)
        @preparing = preparing
        @blocks = [block]
        @filters = []
      end

      # Gives it more forms, as for one more library.
      #
      # @return [self]
      def add(&block)
        Mistake.no_block("add") unless block
        Declarations.note
        @blocks << block
        self
      end

      # A narrower kind: only the messages for which the block is true.
      #
      # @return [Kind]
      def when(&filter)
        Mistake.no_block("when") unless filter
        narrowed("#{@source}.when#{Printing::Lambdas.as_block(filter, nil)}", &filter)
      end

      # @return [String]
      def inspect = @source

      # @api private
      def narrowed(source, preparing: @preparing, &filter)
        dup.narrow(source, preparing, filter)
      end

      # @api private
      def use_in(builder)
        builder.reliances.update(@reliances)
        @preparing&.call(builder)
        forms = @blocks.flat_map { |block| builder.fill(:kind, block) }
        refuse("has no form", nil) if forms.empty?
        forms.each { |form| complete(form) }
        Use.new(self, forms.freeze, size)
      end

      # @api private
      def size = @blocks.size

      protected

      # The copy shares its blocks, so what is added to one is added to both.
      def narrow(source, preparing, filter)
        @source = source
        @preparing = preparing
        @filters += [filter]
        self
      end

      private

      def complete(form)
        is_plain = form.message? && form.form == :sends && form.members.nil? && form.count.nil?
        unless is_plain && form.sender.name.nil? && form.variables.empty? && form.giving.nil?
          refuse("can have only plain lines from anyone, with no count, variable or during", form)
        end
        refuse("cannot have another kind in it. Narrow that with .when instead", form) if form.kind
        refuse("has a line with no receiver", form) unless form.receiver
        @filters.each { |filter| form.narrow(filter) }
        form.freeze
      end

      def refuse(problem, form)
        Mistake.raise(DefinitionError, "the kind #{name} #{problem}. Write each form as " \
                                       'anyone.sends(:name).to(any_instance_of("Class")).',
                      form&.location || Places.of_block(@blocks.first))
      end

      def class_with(readers)
        unless Hash === readers && readers.all? { |key, value| Symbol === key && Proc === value }
          Mistake.wrong_type(readers, "a value for readers. Write { total: ->(sent) { ... } }.")
        end
        taken = readers.keys.find { |key| SentMessage.method_defined?(key) }
        if taken
          Mistake.raise(ArgumentError,
                        "every message has a #{taken}. Give the reader another name.")
        end
        Class.new(SentMessage) { readers.each { |key, reader| define_reader(key, reader) } }
      end
    end
  end
end
