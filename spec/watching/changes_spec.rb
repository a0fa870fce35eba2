# frozen_string_literal: true

RSpec.describe "A change that the program makes inside the block" do
  def self.mixin(value) = Module.new do
    define_method(:old) { [value, *super()] }
    define_method(:fresh) { value }
  end

  changes = {
    "a singleton method" => proc { |o| def o.old = [:own, *super] },
    "a new singleton method" => proc { |o| o.define_singleton_method(:fresh) { 1 } },
    "a new method in the class" => proc { |o| o.class.define_method(:fresh) { 1 } },
    "a new method in a module" => proc { |o|
      o.class.include(mod = Module.new)
      mod.define_method(:fresh) { 1 }
    },
    "a redefinition" => proc { |o|
      o.class.class_eval do
        remove_method(:old)
        define_method(:old) { :again }
      end
    },
    "extend" => proc { |o| o.extend(mixin(:extended)) },
    "a prepend to the class" => proc { |o| o.class.prepend(mixin(:prepended)) },
    "a prepend to the singleton class" => proc { |o| o.singleton_class.prepend(mixin(:prepended)) },
    "an alias chain" => proc { |o|
      o.singleton_class.class_eval("alias_method :fresh, :old; def old = [super]", __FILE__,
                                   __LINE__ - 1)
    },
    "the alias keyword" => proc { |o|
      o.singleton_class.class_eval("alias fresh old; def old = :new", __FILE__, __LINE__)
    },
    "the alias keyword in the class" => proc { |o| o.class.class_eval { alias fresh old } }, # rubocop:disable Style/Alias
    "making a method private" => proc { |o| o.class.send(:private, :old) },
    "making it private for one object" => proc { |o| o.singleton_class.send(:private, :old) },
    "making a method public" => proc { |o| o.singleton_class.send(:public, :hidden) },
    "a private section" => proc { |o|
      o.singleton_class.class_eval("private; instance_method(:old); def fresh = 1", __FILE__,
                                   __LINE__ - 1)
    },
    "a removal" => proc { |o| o.class.remove_method(:old) },
    "the removal of what is not there" => proc { |o| o.singleton_class.remove_method(:old) },
    "an undef" => proc { |o| o.singleton_class.undef_method(:old) },
    "ruby2_keywords" => proc { |o|
      o.class.class_eval do
        ruby2_keywords(def fresh(*all)
          Hash.ruby2_keywords_hash?(all.last || {})
        end)
      end
    },
    "a new method_missing" => proc { |o|
      o.class.define_method(:method_missing) { |name, *| name == :fresh ? 1 : super(name) }
    }
  }
  names = %i[old fresh hidden]

  define_method(:answers) do |object|
    names.map do |name|
      outcome { object.public_send(name) }.then do |seen|
        [seen] unless Array(seen).first == NoMethodError
      end
    end
  end

  def tables(object)
    [object.class, object.singleton_class].map do |mod|
      [mod.instance_methods(false).sort, mod.private_instance_methods(false).sort]
    end
  end

  def build(deaf)
    klass = Class.new { def old = [:old] }
    klass.class_eval { private def hidden = :hidden }
    # Hooks that do not call super.
    klass.define_singleton_method(:method_added) { |_| nil } if deaf
    klass.define_method(:singleton_method_added) { |_| nil } if deaf
    klass.new
  end

  [false, true].product([false, true], changes.to_a) do |instances, deaf, (kind, change)|
    it "holds and is recorded: " \
       "#{kind}#{", for any instance" if instances}#{", with the program's own hooks" if deaf}" do
         bound = ->(object) { instances ? ObjectProtocol.any_instance_of(object.class) : object }
         _, during, = same_when_watched do |watch|
           object = build(deaf)
           inside = watch.call(bound[object]) do
             [outcome do
               change.call(object)
               nil
             end.to_a.first, answers(object)]
           end
           [*inside, answers(object), tables(object)]
         end
         object = build(deaf)
         recorded = names_received(bound[object]) do
           outcome { change.call(object) }.then { answers(object) }
         end
         expect(recorded.select { |name| names.include?(name) })
           .to eq(names.zip(during).select(&:last).map(&:first))
       end
  end

  it "may be a method that replaces itself on first use" do
    object = Object.new
    def object.value
      singleton_class.remove_method(:value)
      define_singleton_method(:value) { :cached }
      [value]
    end
    execution = ObjectProtocol.record(object:) { [object.value, object.value] }
    expect([execution.result, object.value]).to eq([[[:cached], :cached], :cached])
    expect(execution).to have_message(:value).twice
  end
end
