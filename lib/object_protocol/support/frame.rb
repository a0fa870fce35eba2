# frozen_string_literal: true

class ObjectProtocol
  # One line of a call stack.
  class Frame
    # Rails names a template's method after numbers that differ from run to run.
    TEMPLATE_METHOD = /\A_.*__?\d+_\d+\z/
    private_constant :TEMPLATE_METHOD

    # @return [String] relative to the project, or beginning with the name of a gem
    attr_reader :path
    # @return [Integer]
    attr_reader :line
    # @return [String, nil] the method that the line is in
    attr_reader :method_name
    # @return [:project, :test, :test_tool, :gem, :ruby] whose line it is
    attr_reader :kind
    # @return [String, nil] the name of its gem
    attr_reader :library

    # The path as Ruby has it, and as the file system has it.
    #
    # @api private
    attr_reader :rubys_path, :file

    # @api private
    def self.at(project, path, line, method)
      name = Text.clean(method) if method
      name = nil if name&.match?(TEMPLATE_METHOD)
      new(project.source_of(path), path, line, name)
    end

    # @api private
    def initialize(source, rubys_path, line, method_name)
      @kind, @path, @library, @file = source.to_a
      @rubys_path = rubys_path
      @line = line
      @method_name = method_name
      @is_own = @kind == :project || @kind == :test
      freeze
    end

    # @return [Boolean] whether it is the project's or a test's
    def own? = @is_own

    # @return [Boolean] true too for a block and the method that it is written in
    def same_method?(other) = path == other.path && method_name == other.method_name

    # @return [String] `"path:line"`
    def to_s = "#{path}:#{line}"

    def inspect = "#<frame #{self}>"
  end
end
