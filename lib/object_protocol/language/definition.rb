# frozen_string_literal: true

%w[
  count arguments outcome stand_in variable variables on_behalf_of constraints message_expectation
  group clause inclusion words misuse impostors surroundings scope builder variable_uses pattern
  compiler pairing description names in_place kind
].each { |name| require_relative "definition/#{name}" }

class ObjectProtocol
  # What a protocol says, apart from any objects. It never changes, so bound copies share it.
  class Definition
    # `names` are those that must be bound.
    attr_reader :names, :title, :advice, :expectations, :location, :native

    # From the name of each participant that is written in place to its selector.
    attr_reader :selectors

    # {Builder} explains these.
    attr_reader :reliances, :last_doubts, :origin

    # The name that the user has given it, for findings, or `nil`.
    attr_reader :rule_name

    # Every message expectation, a clause's call too, in the order in which the extension numbers
    # them.
    attr_reader :messages

    # A {Compiler::Demand} for each.
    attr_reader :demands

    # Each variable's {Variable::Name}, by the number that the extension knows it by.
    attr_reader :variables

    # RSpec matchers that were made in the block and went nowhere, each with its place.
    attr_reader :stray_matchers

    # The names that its expectations have.
    attr_reader :message_names

    # For each expectation, the methods that its matchers would call on a value.
    attr_reader :asked_methods

    def self.of(protocol) = Reflection.variable_of(protocol, :@internals).definition

    def self.build(names, title = nil, advice = nil, rule_name = nil)
      title = text_from(title, "a title", :title)
      advice = text_from(advice, "advice", :advice)
      rule_name = Names.check_rule_name(rule_name)
      builder = Builder.new(Names.check(names))
      Misuse.explaining { yield builder }
      new(builder, title, advice, rule_name)
    end

    def self.text_from(given, what, keyword)
      return if given.nil?
      return -given if given.is_a?(String)

      Mistake.raise(DefinitionError,
                    "#{what} must be a String. Write #{keyword}: #{given.to_s.inspect}.")
    end
    private_class_method :text_from

    def initialize(builder, title, advice, rule_name)
      @rule_name = rule_name
      @names = builder.names
      @title = title
      @advice = advice
      @derived = {}
      @location = builder.location
      @expectations = builder.finish
      @selectors = builder.selectors.freeze
      @reliances = builder.reliances
      @last_doubts = builder.last_doubts
      @origin = builder.origin
      Pairing.verify(@expectations)
      compile(Compiler.new(@expectations, builder), builder.follower)
      @stray_matchers = builder.stray_matchers(@messages)
      @message_names = @messages.flat_map { |expectation| expectation.names || [] }.uniq
      @asked_methods = @messages.map { |expectation| Matchers.methods_asked_by(expectation.values) }
      freeze
    end

    # Whether it, or one of its clauses, has `no_other_messages`.
    def strict? = @strict

    # A {Pairing} for each clause with `before_dropping` or `before_exit`. A protocol that has one
    # has nothing else.
    def pairings
      derived(:pairings) do
        clauses = expectations.select { |node| !node.message? && node.followed }
        clauses.map { |clause| Pairing.of(clause, self) }
      end
    end

    # The kinds that have been given more forms since it was defined.
    def outgrown_kinds
      uses = messages.filter_map(&:kind_use)
      uses.select { |use| use.block_count < use.kind.size }.map(&:kind)
    end

    # The names of the participants that it has itself, without those of its kinds.
    def shown_names
      parties = messages.flat_map { |line| [line.sender.name, line.receiver.name] }
      names + (selectors.keys & parties)
    end

    # Whether each line that a message could break has a `described_as`.
    def self_describing? = native.self_describing?

    # Remembers what a later layer has worked out from the protocol alone.
    def derived(key)
      @derived.fetch(key) { @derived[key] = yield }
    end

    private

    def compile(compiler, follower)
      @demands = compiler.demands
      @messages = @demands.map(&:expectation)
      @variables = compiler.variables
      @strict = compiler.strict?
      strict_among = (@names + selectors.keys if @strict)
      participant_variables = @variables.each_index.select do |number|
        StandIn === @variables[number].subject
      end
      @native = Native::Protocol.new({ block: compiler.block, patterns: compiler.patterns,
                                       strict_among:, participant_variables:,
                                       pairings: pairings.any?, follower: })
    end
  end
end
