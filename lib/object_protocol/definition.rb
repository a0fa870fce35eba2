# frozen_string_literal: true

require_relative "definition/builder"
require_relative "definition/count"
require_relative "definition/group"
require_relative "definition/message_expectation"
require_relative "definition/names"
require_relative "definition/scope"
require_relative "definition/stand_in"

class ObjectProtocol
  # What a protocol says, apart from any objects. It never changes, so bound copies share it.
  class Definition
    attr_reader :names, :title, :expectations, :location, :native

    # Every message expectation in the order written, which is how the extension numbers them.
    attr_reader :messages

    # Those that only set an upper bound, `at_most` included. A misspelt one would always hold.
    attr_reader :upper_bounds

    def self.build(names, title = nil)
      unless title.nil? || title.is_a?(String)
        Mistake.raise(DefinitionError, "a title must be a String. Write title: #{title.to_s.inspect}.")
      end
      builder = Builder.new(Names.check(names))
      yield builder
      new(builder, title && -title)
    end

    def initialize(builder, title)
      @names = builder.names
      @title = title
      @location = builder.location
      @strict = builder.strict?
      @expectations = builder.finish
      @messages = []
      @native = Native::Protocol.new(@expectations.map { |member| member.compile(@messages) }, @strict ? @names : nil)
      @upper_bounds = @messages.select(&:upper_bound?)
      freeze
    end

    def strict? = @strict
  end
end
