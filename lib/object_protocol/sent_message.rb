# frozen_string_literal: true

class ObjectProtocol
  # One message of an {Execution}.
  class SentMessage
    # Where a message was sent from: the String `"path:line"`, which also knows its parts.
    class Location < String
      # @return [String]
      attr_reader :path
      # @return [Integer]
      attr_reader :lineno

      def initialize(path, lineno)
        super("#{path}:#{lineno}")
        @path = path
        @lineno = lineno
        freeze
      end
    end
    Unsent = Struct.new(:sender, :receiver, :name, :arguments, :keywords)
    private_constant :Location, :Unsent

    # @return [Object, nil] `nil` if no Ruby code sent it
    attr_reader :sender
    # @return [Object]
    attr_reader :receiver
    # @return [Symbol]
    attr_reader :name
    # @return [Array] keywords come last, as a Hash
    attr_reader :arguments

    # For a kind's own subclass. The reader is given the message, and is asked only once.
    def self.define_reader(name, reader)
      define_method(name) do
        @answers ||= {}
        @answers.fetch(name) { @answers[name] = reader.call(self) }
      end
    end
    private_class_method :define_reader

    # `details` and `cast` are for the gem's own use.
    def initialize(sender:, receiver:, name:, details: nil, cast: nil)
      @sender = sender
      @receiver = receiver
      @name = name
      @arguments = details ? details.arguments : []
      @details = details
      @cast = cast
    end

    # Sets the arguments of a message that is built for comparison.
    #
    # @param arguments [Array]
    # @return [self]
    def with(arguments)
      @arguments = arguments
      self
    end

    # @return [Boolean]
    def arguments_passed? = !arguments.empty?

    # @return [Object, nil] `nil` too if the call did not return
    def return_value = (@details.outcome if @details&.ending == :returning)

    # @return [Exception, nil] what the call raised
    def error = (@details.outcome if @details&.ending == :raising)

    # @return [String, nil] the nearest line of your own code that led to it, as `"path:line"`.
    #   It also answers `path` and `lineno`.
    def location = locations.first

    # @return [Array<String>] the nearest lines of your own code that led to it, up to five
    def locations
      return [] unless @details

      @details.trace.map { |place| Location.new(place.path, place.lineno) }
    end

    # The whole call stack, for the block of a `when` or a `described_as`.
    #
    # @return [Object, nil] it answers `frames`; `nil` for a message of a recorded execution
    def stack = @details&.stack

    # @return [Proc, nil] the block that was passed
    def block = @details&.block

    # The very same sender and receiver, and equal name and arguments.
    def ==(other)
      SentMessage === other && name == other.name && Reflection.same?(sender, other.sender) &&
        Reflection.same?(receiver, other.receiver) &&
        Quiet.run { arguments == other.arguments }
    end

    # @return [String] one short line
    def inspect
      shown = @details || Unsent.new(sender, receiver, name, arguments)
      line = Quiet.run { Printing::Lines.new(@cast, 120).message(shown) }
      "#<#{SentMessage} #{Text.clip(line, 160)}>"
    end
  end
end
