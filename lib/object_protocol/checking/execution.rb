# frozen_string_literal: true

class ObjectProtocol
  # One run of a block, and the messages that its participants received.
  # {ObjectProtocol.record} is the short way to get one.
  class Execution
    # @return [Array<Object>] the objects that it watches
    attr_reader :participants

    # @return [Object] the block's value
    attr_reader :result

    # @param participants [Array<Object>]
    def initialize(*participants, &block)
      Mistake.no_block("Execution.new") unless block
      @participants = participants
      @block = block
      @log = @result = @messages = @all_messages = nil
    end

    # Runs the block. The protocol's binding gives the participants their names.
    #
    # @param protocol [ObjectProtocol]
    # @return [Object] the block's value
    def call(protocol)
      Mistake.dropped_block("Execution#call", "Give it to Execution.new.") if block_given?
      Mistake.expect_protocol(protocol)
      bound = protocol.__send__(:bound?) ? protocol.__send__(:cast) : Watching::Cast::NONE
      named = named_by(bound)
      run(Watching::Cast.new(named.keys, named), bound)
    end

    # @return [Array<SentMessage>] those that a participant sent, to another or to itself
    def messages = @messages ||= sent_messages(from_participant: true)

    # @return [Array<SentMessage>] those of outsiders too
    def all_messages = @all_messages ||= sent_messages

    # @param self_sends [Boolean] whether to keep the messages that an object sends to itself
    # @param literals [Boolean] if false, each argument is written as its class
    # @return [String] the source of a protocol that this execution satisfies
    def to_ruby(self_sends: false, literals: true)
      Documenting::Draft.new(log, self_sends:, literals:).to_ruby
    end

    # @param (see #to_ruby)
    # @return [String] a Mermaid sequence diagram
    def to_mermaid(self_sends: false, literals: true)
      Documenting::Draft.new(log, self_sends:, literals:).draw(Documenting::Mermaid)
    end

    # @param (see #to_ruby)
    # @return [String] a PlantUML sequence diagram
    def to_plantuml(self_sends: false, literals: true)
      Documenting::Draft.new(log, self_sends:, literals:).draw(Documenting::PlantUML)
    end

    # @return [String] one short line, which shows nothing of the objects
    def inspect
      return "#<#{self.class}: not run>" unless @log

      names = Text.clip(@log.cast.names.join(", "), 80)
      "#<#{self.class} (#{names}): #{Text.count(@log.ids(from_participant: true).size, "message")}>"
    end

    private

    def log
      @log or Mistake.raise(BindingError,
                            "this execution has not run. Call it with a protocol first.")
    end

    def sent_messages(**tests)
      @log ? @log.ids(**tests).map { |id| @log.sent_message(@log.details(id)) } : []
    end

    def run(cast, scope = cast)
      @messages = @all_messages = nil
      @log = Watching::Log.new(cast)
      @result = Vetting::RecordCopies.watching(@log) { @log.watch(@block, nil, @block, scope) }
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
