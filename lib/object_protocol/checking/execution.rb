# frozen_string_literal: true

class ObjectProtocol
  # One run of a block, and the messages that its participants received.
  # {ObjectProtocol.record} is the short way to get one.
  class Execution
    # @return [Array<Object>] the objects that it watches
    attr_reader :participants

    # @param participants [Array<Object>]
    def initialize(*participants, &block)
      Mistake.no_block("Execution.new") unless block
      @participants = participants
      @recorder = Checking::Recorder.new(block)
    end

    # @return [Object] the block's value
    def result = @recorder.result

    # Runs the block. The protocol's binding gives the participants their names.
    #
    # @param protocol [ObjectProtocol]
    # @return [Object] the block's value
    def call(protocol)
      Mistake.dropped_block("Execution#call", "Give it to Execution.new.") if block_given?
      internals = Checking::Internals.of(protocol)
      bound = internals.bound? ? internals.cast : Watching::Cast::NONE
      named = named_by(bound)
      @recorder.run(Watching::Cast.new(named.keys, named), bound)
    end

    # @return [Array<SentMessage>] those that a participant sent, to another or to itself
    def messages = @recorder.messages(from_participant: true)

    # @return [Array<SentMessage>] those of outsiders too
    def all_messages = @recorder.messages

    # @param self_sends [Boolean] whether to keep the messages that an object sends to itself
    # @param literals [Boolean] if false, each argument is written as its class
    # @param only [Symbol, Array<Symbol>, nil] the names of the messages to keep
    # @param except [Symbol, Array<Symbol>, nil] the names of the messages to leave out
    # @return [String] the source of a protocol that this execution satisfies
    def to_ruby(self_sends: false, literals: true, only: nil, except: nil)
      draft(self_sends, literals, only, except).to_ruby
    end

    # @param (see #to_ruby)
    # @return [String] a Mermaid sequence diagram
    def to_mermaid(self_sends: false, literals: true, only: nil, except: nil)
      draft(self_sends, literals, only, except).draw(Documenting::Mermaid)
    end

    # @param (see #to_ruby)
    # @return [String] a PlantUML sequence diagram
    def to_plantuml(self_sends: false, literals: true, only: nil, except: nil)
      draft(self_sends, literals, only, except).draw(Documenting::PlantUML)
    end

    # @return [String] one short line, which shows nothing of the objects
    def inspect
      return "#<#{self.class}: not run>" unless @recorder.run?

      names = Text.clip(log.cast.names.join(", "), 80)
      "#<#{self.class} (#{names}): #{Text.count(log.ids(from_participant: true).size, "message")}>"
    end

    private

    def initialize_copy(other)
      super
      @recorder = @recorder.dup
    end

    def log = @recorder.log

    def draft(self_sends, literals, only, except)
      choice = Documenting::Choice.new(only, except)
      Documenting::Draft.new(log, self_sends:, literals:, choice:) do |definition|
        Matching::Check.new(definition, log).read_log.satisfied?
      end
    end

    def named_by(cast)
      unnamed = participants.each_with_object({}.compare_by_identity) do |object, found|
        found[object] = true
      end
      named = cast.participants.select { |_, object| unnamed.key?(object) }
      named.each_value { |object| unnamed.delete(object) }
      spare_names = (1..).lazy.map { |number| :"object#{number}" }
        .reject { |name| named.key?(name) }
      named.merge(spare_names.first(unnamed.size).zip(unnamed.keys).to_h)
    end
  end
end
