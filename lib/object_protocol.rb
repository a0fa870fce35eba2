# frozen_string_literal: true

require_relative "object_protocol/version"
require_relative "object_protocol/support"
require_relative "object_protocol/language/definition"
require_relative "object_protocol/checking/watching"
require_relative "object_protocol/checking/matching"
require_relative "object_protocol/checking/vetting"
require_relative "object_protocol/checking"
require_relative "object_protocol/current_run"

# Says who sends which message to whom, in what order, and checks that against real objects.
#
# @example
#   Logging = ObjectProtocol.new(:device, :logger) do
#     logger.sends(:<<).to(device).with("message")
#   end
#
#   Logging.bind(device: device, logger: logger).satisfied_by? { logger.log("message") }
class ObjectProtocol
  # A check that passes needs none of these.
  autoload :Documenting, "#{__dir__}/object_protocol/documenting"
  autoload :Enforcing, "#{__dir__}/object_protocol/enforcing"
  autoload :Finding, "#{__dir__}/object_protocol/finding"
  autoload :Findings, "#{__dir__}/object_protocol/enforcing/findings"
  autoload :Middleware, "#{__dir__}/object_protocol/middleware"
  autoload :Printing, "#{__dir__}/object_protocol/language/printing"
  autoload :Reporting, "#{__dir__}/object_protocol/reporting"
  autoload :SatisfactionAttempt, "#{__dir__}/object_protocol/satisfaction_attempt"

  class << self
    # Runs the block while watching the participants, for checking afterwards.
    #
    # @param participants [Hash{Symbol => Object}]
    # @return [Execution]
    def record(**participants, &block)
      Mistake.no_block("ObjectProtocol.record") unless block
      cast = Watching::Cast.new(Definition::Names.check(participants.keys), participants)
      execution = Execution.new(*participants.values, &block)
      Checking::Recorder.of(execution).run(cast)
      execution
    end

    # Stands for every instance of a class and its subclasses, or every object that has a module.
    #
    # Given a name, it follows whatever class or module has that name, and loads nothing.
    #
    # @param mod [Module, String]
    # @param optional [Boolean] whether it is fine if nothing ever has the name
    # @param doubles [Boolean] whether RSpec's `instance_double` and `instance_spy` take part too
    def any_instance_of(mod, optional: false, doubles: false)
      if block_given?
        Mistake.dropped_block("any_instance_of", "To narrow a message, use .when { }.")
      end
      Watching::Selectors.instances_of(mod, optional:, doubles:)
    end

    # Stands for whatever object the constant of this name holds. It loads nothing.
    #
    # @param name [String]
    # @param optional [Boolean] whether it is fine if nothing ever has the name
    def constant(name, optional: false)
      Mistake.dropped_block("constant", "To narrow a message, use .when { }.") if block_given?
      Watching::Selectors.named(name, optional:)
    end

    # Stands for any instance of the record's class that is `eql?` to it, such as a copy that code
    # finds for itself.
    #
    # @param record [Object]
    def any_equal_to(record)
      Mistake.dropped_block("any_equal_to", "To narrow a message, use .when { }.") if block_given?
      Watching::Selectors.equal_to(record)
    end

    # Holds the protocol against every test of this process, and against every {unit}. It hooks
    # into RSpec, Minitest, test-unit or Cucumber, whichever is loaded.
    #
    # @param only_warn [Boolean] fail no test, and print one report at the end
    # @yieldreturn [Hash{Symbol => Object}] the participants, unless the protocol is bound
    # @return [nil]
    def enforce(protocol, only_warn: false, **unknown, &bindings)
      Enforcing::Enforcement.refuse_options(unknown)
      CurrentRun.get.enforce_everywhere(protocol, only_warn, bindings)
      Quiet.run do
        require_relative "object_protocol/adapters/hooking"
        Adapters::Hooking.install
      end
      nil
    end

    # Begins a test of the protocols that are enforced for the process. It is for a test runner
    # that has no adapter.
    #
    # @param name [String]
    # @param location [String, nil] where the test is written, as `"path:line"`
    # @return [nil]
    def start_test(name, location: nil)
      Mistake.dropped_block("start_test", "Use ObjectProtocol.unit for a block.") if block_given?
      CurrentRun.get.start_test(Enforcing::Test.from(name, location, "start_test"))
      nil
    end

    # Ends the latest test that this thread has started.
    #
    # @return [Array<Finding>] the likeliest bugs first
    def finish_test = CurrentRun.get.finish_test

    # Ends the run for this process: reports what was left open, and what only warns.
    #
    # @raise [Error] for breaches that were known only after their tests had ended
    # @return [nil]
    def finish_run
      CurrentRun.get.finish if CurrentRun.wanted?
      nil
    end

    # Runs the block as one test of the protocols that are enforced for the process.
    #
    # @param name [String]
    # @return [Array<Finding>] the likeliest bugs first
    def unit(name, &block)
      Mistake.no_block("ObjectProtocol.unit") unless block
      CurrentRun.get.around(Enforcing::Test.from(name, nil, "unit"), &block)
    end

    # Runs the block with these enforced protocols lifted, or with none given, all of them.
    #
    # @return [Object] the block's value
    def unenforced(*protocols, &block)
      Mistake.no_block("ObjectProtocol.unenforced") unless block
      definitions = protocols.map { |protocol| Checking::Internals.of(protocol).definition }
      definitions += CurrentRun.get.namesakes_of(definitions) if CurrentRun.wanted?
      Native.lifting(definitions.map(&:native), &block)
    end

    # @return [Limits] the limits in force, which may be raised
    def limits = Limits::CURRENT

    # What happens when a test would pass, but perhaps by accident.
    #
    # @return [:warn, :raise, :nothing] unless it has been set, RSpec's setting of this name, or
    # else `:warn`
    def on_potential_false_positives = Vetting::Policy.choice

    # @param choice [:warn, :raise, :nothing, nil] `nil` goes back to the default
    def on_potential_false_positives=(choice)
      Vetting::Policy.choice = choice
    end
  end

  # @param names [Array<Symbol>] the participants
  # @param title [String, nil] a heading for diagrams and the documentation page
  # @param advice [String, nil] why a breach matters and what to do, for findings
  # @param name [String, Symbol, nil] what findings and the todo file call it, whatever its title
  # @yield the expectations; it may take the stand-ins as parameters
  # @raise [DefinitionError]
  def initialize(*names, title: nil, advice: nil, name: nil, &block)
    Mistake.no_block("ObjectProtocol.new") unless block
    @definition = Definition.build(names, title, advice, name) do |builder|
      Definition::Scope.evaluate(builder, block)
    end
    @internals = Checking::Internals.new(@definition)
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
    Reflection.call(self, :dup).bind_at(caller_locations(1, 1).first, participants, block)
  end

  # Runs the block, or reads an execution that has been recorded.
  #
  # @param execution [Execution, nil]
  # @param within [Numeric, nil] how many seconds to go on watching after the block, until it is
  # satisfied
  # @return [Boolean]
  def satisfied_by?(execution = nil, within: nil, &block)
    Checking.run(self, execution, block, "satisfied_by?", within:).passes?(true)
  end

  # @return [Hash{Symbol => Object}]
  def participants_by_name = @internals.cast.participants

  # @return [Array<Object>]
  def participants = participants_by_name.values

  # @return [Object, nil]
  def participant_by_name(name) = participants_by_name[name.to_sym]

  # @return [Symbol, nil] the name that this very object is bound to
  def name_of_participant(object) = @internals.cast.name_of(object)

  # @return [Array] the expectations and groups at the top level
  def expectations = @definition.expectations

  # @return [Array<String>] the expectations, as a failure lists them
  def to_rspec_matcher_failure_message_lines
    expectations.flat_map(&:to_rspec_matcher_failure_message_lines)
  end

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

  protected

  def bind_at(location, participants, block)
    if block
      Mistake.dropped_block("binding", "Pass it to satisfied_by? or be_satisfied_by, in braces.")
    end
    @internals = @internals.bound_to(participants, location)
    # `method_missing` serves the other readers, but never gets a name that `Object` answers.
    @definition.names.each do |name|
      define_reader(name) if ObjectProtocol.public_method_defined?(name)
    end
    self
  end

  private

  def define_reader(name)
    readers = class << self; self; end
    unless readers.method_defined?(name, false)
      readers.define_method(name) { participant_by_name(name) }
    end
  end

  def method_missing(name, *arguments)
    return super unless arguments.empty? && @definition.names.include?(name)

    if block_given?
      Mistake.dropped_block(name, "It only returns the participant.")
    else
      participant_by_name(name)
    end
  end

  def respond_to_missing?(name, include_private)
    (@internals.bound? && @definition.names.include?(name)) || super
  end

  private_constant :ArgumentPatterns, :Cache, :Checking, :Comparer, :CurrentRun, :Definition,
                   :Documenting, :Enforcing, :Excerpts, :Extension, :FileSystem, :Findings,
                   :ForeignMatchers, :Frameworks, :Helpers, :Inspector, :Installation, :Limits,
                   :Matchers, :Matching, :Mishap, :MissingMethods, :Mistake, :Native, :Originals,
                   :Paths, :Places, :Printing, :Project, :ProjectRoot, :Quiet, :Reflection,
                   :Refusals, :Reporting, :SourceText, :Spelling, :Term, :Text, :Vetting,
                   :Watching, :WeakReference
end
