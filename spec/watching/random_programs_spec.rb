# frozen_string_literal: true

# Sends messages to a few related objects, changes and copies them, and notes all that it sees.
class RandomProgram
  NAMES = %i[one two three].freeze
  CALLED = [*NAMES, :other].freeze
  STEPS = %i[call call call call define mix restrict remove rename copy reflect freeze_one].freeze

  attr_reader :objects, :base, :messages

  def initialize(seed)
    @random = Random.new(seed)
    @base = Class.new do
      def one(*positional, **keywords, &block)
        [:base, positional, keywords, block&.call]
      end
    end
    @objects = [@base.new, Class.new(@base).new, Class.new(@base).new]
    @modules = []
    @serial = 0
    @messages = []
    run(5)
    @messages.clear
  end

  def run(length)
    Array.new(length) do
      __send__(pick(STEPS))
    rescue NameError, FrozenError, ArgumentError => e
      e.class
    end
  end

  private

  def pick(choices) = choices.sample(random: @random)

  def table = pick([base, *objects.map(&:singleton_class), *objects.map(&:class), *@modules])

  def call
    object = pick(objects)
    name = pick(CALLED)
    @messages << object.public_method(name).name
    pick([-> { object.public_send(name, k: 1) }, -> { object.public_send(name, { k: 1 }) { 2 } },
          object.public_method(name)]).call
  end

  # Each body is compiled apart, since Ruby caches where a shared body's `super` leads.
  def define(target = table)
    target.class_eval("def #{pick(NAMES)}(...) = [#{@serial += 1}, " \
                      "#{pick(["nil", "(super if defined?(super))"])}]", __FILE__, __LINE__ - 1)
  end

  def mix
    mod = Module.new.tap { |fresh| define(fresh) }
    pick([base, *objects.map(&:singleton_class)]).public_send(pick(%i[include prepend]), mod)
    (@modules << mod).size
  end

  def restrict = table.__send__(pick(%i[private public protected]), pick(NAMES))

  def remove
    table.__send__(pick(%i[remove_method remove_method undef_method]), pick(NAMES))
    nil
  end

  def rename = table.alias_method(:other, pick(NAMES))

  def copy = pick(objects).then { |object| pick([object.dup, object.clone]).singleton_methods.sort }

  def reflect
    mod = table
    [mod.instance_methods(false).sort, mod.private_instance_methods(false).sort,
     mod.instance_method(pick(NAMES)).arity]
  end

  def freeze_one = @random.rand(4).zero? && pick(objects).freeze.frozen?
end

RSpec.describe "A random program", :slow do
  seeds = Integer(ENV.fetch("PROGRAMS", ENV.key?("GC_MODE") ? 5 : 400))

  {
    "its objects" => lambda { |program|
      program.objects.each_with_index.to_h { |object, index| [:"object#{index}", object] }
    },
    "any instance" => ->(program) { { all: ObjectProtocol.any_instance_of(program.base) } },
    "both" => lambda { |program|
      { all: ObjectProtocol.any_instance_of(program.base), first: program.objects.first }
    }
  }.each do |kind, participants|
    it "does the same with #{kind} watched, during the block and after, and every message is " \
       "recorded" do
         seeds.times do |seed|
           plain, watched = Array.new(2) { RandomProgram.new(seed) }
           execution = ObjectProtocol.record(**participants[watched]) { watched.run(40) }
           recorded = execution.all_messages.map(&:name).select do |name|
             RandomProgram::CALLED.include?(name)
           end
           expect(seed => [execution.result, recorded, watched.run(20)])
             .to eq(seed => [plain.run(40), plain.messages.dup, plain.run(20)])
         end
       end
  end
end
