# frozen_string_literal: true

require_relative "object_protocol/version"
require_relative "object_protocol/support"
require_relative "object_protocol/printing"
require_relative "object_protocol/definition"
require_relative "object_protocol/watching"
require_relative "object_protocol/matching"
require_relative "object_protocol/vetting"
require_relative "object_protocol/reporting"
require_relative "object_protocol/documenting"
require_relative "object_protocol/checking"
require_relative "object_protocol/satisfaction_attempt"
require_relative "object_protocol/enforcing"

# Says who sends which message to whom, in what order, and checks that against real objects.
#
# @example
#   Logging = ObjectProtocol.new(:device, :logger) do
#     logger.sends(:<<).to(device).with("message")
#   end
#
#   Logging.bind(device: device, logger: logger).satisfied_by? { logger.log("message") }
class ObjectProtocol
  class << self
    # Runs the block while watching the participants, for checking afterwards.
    #
    # @param participants [Hash{Symbol => Object}]
    # @return [Execution]
    def record(**participants, &block)
      Mistake.no_block("ObjectProtocol.record") unless block
      cast = Watching::Cast.new(Definition::Names.check(participants.keys), participants)
      Execution.new(*participants.values, &block).tap { |execution| execution.__send__(:run, cast) }
    end

    # Stands for every instance of a class and its subclasses, or every object that has a module.
    #
    # @param mod [Module]
    def any_instance_of(mod)
      Mistake.dropped_block("any_instance_of", "To narrow a message, use .when { }.") if block_given?
      Watching::AnyInstance.new(mod)
    end

    # Stands for any instance of the record's class that is `eql?` to it, such as a copy that code finds for itself.
    #
    # @param record [Object]
    def any_equal_to(record)
      Mistake.dropped_block("any_equal_to", "To narrow a message, use .when { }.") if block_given?
      Watching::AnyInstance.equal_to(record)
    end

    # Runs the block with these enforced protocols lifted, or with none given, all of them.
    #
    # @return [Object] the block's value
    def unenforced(*protocols, &block)
      Mistake.no_block("ObjectProtocol.unenforced") unless block
      protocols.each { |protocol| Mistake.expect_protocol(protocol) }
      Enforcing::Run.lifting(protocols.map { |protocol| protocol.__send__(:definition) }, &block)
    end

    # @return [Limits] the limits in force, which may be raised
    def limits = Limits::CURRENT

    # What happens when a test would pass, but perhaps by accident.
    #
    # @return [:warn, :raise, :nothing] unless it has been set, RSpec's setting of this name, or else `:warn`
    def on_potential_false_positives = Vetting::Policy.choice

    # @param choice [:warn, :raise, :nothing, nil] `nil` goes back to the default
    def on_potential_false_positives=(choice)
      Vetting::Policy.choice = choice
    end
  end

  # @param names [Array<Symbol>] the participants
  # @param title [String, nil] a heading for diagrams and the documentation page
  # @yield the expectations; it may take the stand-ins as parameters
  # @raise [DefinitionError]
  def initialize(*names, title: nil, &block)
    Mistake.no_block("ObjectProtocol.new") unless block
    @definition = Definition.build(names, title) { |builder| Definition::Scope.evaluate(builder, block) }
    @cast = nil
  end

  # Gives each name its object, replacing any earlier binding.
  #
  # @return [self]
  # @raise [KeyError] if the names are not the protocol's
  # @raise [BindingError] if an object cannot be watched
  def bind(**participants, &block) = bind_at(caller_locations(1, 1).first, participants, block)

  # A bound copy, so that parallel tests can share a protocol.
  #
  # @return [ObjectProtocol]
  def bound_to(**participants, &block)
    Reflection.call(self, :dup).__send__(:bind_at, caller_locations(1, 1).first, participants, block)
  end

  # Runs the block, or reads an execution that has been recorded.
  #
  # @param execution [Execution, nil]
  # @param within [Numeric, nil] how many seconds to go on watching after the block, until it is satisfied
  # @return [Boolean]
  def satisfied_by?(execution = nil, within: nil, &block)
    Checking.run(self, execution, block, "satisfied_by?", within:).passes?(true)
  end

  # @return [Hash{Symbol => Object}]
  def participants_by_name = cast.participants

  # @return [Array<Object>]
  def participants = participants_by_name.values

  # @return [Object, nil]
  def participant_by_name(name) = participants_by_name[name.to_sym]

  # @return [Symbol, nil] the name that this very object is bound to
  def name_of_participant(object) = cast.name_of(object)

  # @return [Array] the expectations and groups at the top level
  def expectations = @definition.expectations

  # @return [Array<String>] the expectations, as a failure lists them
  def to_rspec_matcher_failure_message_lines = expectations.flat_map(&:to_rspec_matcher_failure_message_lines)

  # @return [String] the protocol as Ruby source
  def to_s = Printing::Source.new(@definition).to_s

  # @return [String] a Mermaid sequence diagram
  def to_mermaid = Documenting::Mermaid.new(@definition).to_s

  # @return [String] a PlantUML sequence diagram
  def to_plantuml = Documenting::PlantUML.new(@definition).to_s

  # @return [String] one short line, which shows nothing of the bound objects
  def inspect
    title = " #{Inspector.new(60).call(@definition.title)}" if @definition.title
    names = Text.clip(@definition.names.join(", "), 80)
    "#<ObjectProtocol#{title} (#{names}): #{Text.count(@definition.messages.size, "expectation")}>"
  end

  private

  attr_reader :definition

  def bound? = !@cast.nil?

  def cast
    return @cast if @cast

    keywords = @definition.names.map { |name| "#{name}: ..." }.join(", ")
    Mistake.raise(BindingError, "this protocol is not bound to any objects. Call bind(#{keywords}) on it first.")
  end

  def bind_at(location, participants, block)
    Mistake.dropped_block("binding", "Pass it to satisfied_by? or be_satisfied_by, in braces.") if block
    cast = Watching::Cast.new(@definition.names, participants, location)
    Vetting::Answers.new(@definition, cast).verify
    @cast = cast
    # `method_missing` serves the other readers, but never gets a name that `Object` answers.
    @definition.names.each { |name| define_reader(name) if ObjectProtocol.public_method_defined?(name) }
    self
  end

  def define_reader(name)
    readers = class << self; self; end
    readers.define_method(name) { participant_by_name(name) } unless readers.method_defined?(name, false)
  end

  def method_missing(name, *arguments)
    return super unless arguments.empty? && @definition.names.include?(name)

    block_given? ? Mistake.dropped_block(name, "It only returns the participant.") : participant_by_name(name)
  end

  def respond_to_missing?(name, include_private) = (bound? && @definition.names.include?(name)) || super

  private_constant :Checking, :Comparer, :Definition, :Documenting, :Enforcing, :Extension, :Frameworks, :Helpers,
                   :Inspector, :Limits, :Matchers, :Matching, :Mistake, :Native, :Places, :Printing, :Reflection,
                   :Reporting, :Spelling, :Term, :Text, :Vetting, :Watching
end
