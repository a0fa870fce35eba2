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
  autoload :Rails, "#{__dir__}/object_protocol/rails"
  autoload :Reporting, "#{__dir__}/object_protocol/reporting"
  autoload :Ruby, "#{__dir__}/object_protocol/ruby"
  autoload :SatisfactionAttempt, "#{__dir__}/object_protocol/satisfaction_attempt"

  NARROWING = "To narrow a message, use .when { }."
  private_constant :NARROWING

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
      Mistake.dropped_block("any_instance_of", NARROWING) if block_given?
      Selectors.instances_of(mod, optional:, doubles:)
    end

    # Stands for a class itself, and for every class below it, now or later.
    #
    # @param klass [Class, String]
    # @param optional [Boolean] whether it is fine if nothing ever has the name
    def any_subclass_of(klass, optional: false)
      Mistake.dropped_block("any_subclass_of", NARROWING) if block_given?
      Selectors.subclasses_of(klass, optional:)
    end

    # Stands for whatever object the constant of this name holds. It loads nothing.
    #
    # @param name [String, Module]
    # @param optional [Boolean] whether it is fine if nothing ever has the name
    def constant(name, optional: false)
      Mistake.dropped_block("constant", NARROWING) if block_given?
      Selectors.named(name, optional:)
    end

    # Stands for any sender whose line lies in these files or folders of the project.
    #
    # @param paths [Array<String>] they may be globs
    # @param optional [Boolean] whether it is fine if the project has no such file
    def code_in(*paths, optional: false)
      Mistake.dropped_block("code_in", NARROWING) if block_given?
      Selectors.code_in(paths, optional:)
    end

    # Stands for any instance of the record's class that is `eql?` to it, such as a copy that code
    # finds for itself.
    #
    # @param record [Object]
    def any_equal_to(record)
      Mistake.dropped_block("any_equal_to", NARROWING) if block_given?
      Selectors.equal_to(record)
    end

    # Declares a rule, which the command runs and a suite can enforce by its name.
    #
    # @example
    #   ObjectProtocol.rule :no_sleeping, advice: "Wait for the event." do
    #     anyone.never_sends(:sleep).to(any_instance_of(Kernel))
    #   end
    # @param name [Symbol]
    # @option keywords [String] :title a heading for its findings
    # @option keywords [String] :advice why a breach matters, and what to do
    # @option keywords [String] :finds one line for `object_protocol rules`
    # @option keywords [String, Array<String>] :needs the command runs it only if this is loaded
    # @option keywords [Boolean] :default (true) whether the command runs it unasked
    # @option keywords [:data] :concerns puts its findings first
    # @option keywords [Hash{String => String}] :relies_on what it needs of a library's versions
    # @yield the expectations, once for each enforcement. Its keywords are the rule's options.
    # @return [Symbol] the name
    def rule(name, **keywords, &block)
      Enforcing::Rules.add(Enforcing::Rule.new(name, keywords, block)).name.to_sym
    end

    # A rule as a protocol, to check against one block or to draw.
    #
    # @param name [Symbol]
    # @return [ObjectProtocol]
    def from_rule(name, **options)
      definition = Enforcing::Rules.named(name).definition(options)
      allocate.tap { |protocol| Checking::Internals.give(protocol, definition) }
    end

    # Names a kind of message, to stand in place of `(:name).to(receiver)`.
    #
    # @example
    #   Charge = ObjectProtocol.kind(:charge) { anyone.sends(:capture).to(constant("Gateway")) }
    # @param readers [Hash{Symbol => Proc}] more methods for the message that `when` is given
    # @param relies_on [Hash{String => String}] as for {rule}
    # @yield one `anyone.sends` for each form that such a message may take
    def kind(name, readers: {}, relies_on: {}, &block)
      Mistake.no_block("ObjectProtocol.kind") unless block
      Definition::Kind.new(name, readers:, relies_on:, &block)
    end

    # Holds the protocol against every test of this process, and against every {unit}. It hooks
    # into RSpec, Minitest, test-unit or Cucumber, whichever is loaded.
    #
    # @param protocol [ObjectProtocol, Symbol] a protocol, or the name of a rule
    # @param only_warn [Boolean] fail no test, and print one report at the end
    # @param options [Hash] those of a rule
    # @yieldreturn [Hash{Symbol => Object}] the participants, unless the protocol is bound
    # @return [nil]
    def enforce(protocol, only_warn: false, **options, &bindings)
      CurrentRun.get.enforce_everywhere(protocol, only_warn, bindings, options)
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

    # Runs the block with these enforced protocols or rules lifted, or with none given, all of them.
    #
    # @return [Object] the block's value
    def unenforced(*protocols, &block)
      Mistake.no_block("ObjectProtocol.unenforced") unless block
      Enforcing::Lifting.around(protocols, CurrentRun.wanted? ? CurrentRun.get.enforcements : [],
                                &block)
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
    @internals = Checking::Internals.for(@definition)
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
    names = Text.clip(@definition.shown_names.join(", "), 80)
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
