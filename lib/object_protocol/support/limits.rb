# frozen_string_literal: true

class ObjectProtocol
  # The bounds past which a check raises {LimitError}. Each has a reader and a writer.
  #
  # @example
  #   ObjectProtocol.limits.messages = 20_000_000
  class Limits
    # Above these, message ids or the machine stack would run out.
    HIGHEST = { messages: 1_000_000_000, nesting: 1_000, search: 2**60, copied_bytes: 2**60 }.freeze
    private_constant :HIGHEST

    # @return [Integer] how many messages one execution may hold
    attr_reader :messages
    # @return [Integer] how deep groups and `during` blocks may nest
    attr_reader :nesting
    # @return [Integer] how many steps a match may spend on choices
    attr_reader :search
    # @return [Integer] how much one execution may copy of large arguments, and again of large
    # outcomes
    attr_reader :copied_bytes

    def initialize
      @messages = 5_000_000
      @nesting = 256
      @search = 12_000_000
      @copied_bytes = 128 * 1024 * 1024
    end

    HIGHEST.each do |name, highest|
      define_method(:"#{name}=") do |value|
        unless value.is_a?(Integer) && value.between?(1, highest)
          Mistake.raise(ArgumentError, "limits.#{name} must be an Integer from 1 to #{highest}.")
        end
        instance_variable_set(:"@#{name}", value)
      end
    end

    CURRENT = new
  end
end
