# frozen_string_literal: true

RSpec.describe "A stub" do
  let(:klass) { Class.new { def price = :real } }
  let(:object) { klass.new }

  stubs = {
    "allow" => [:stubbed, -> { allow(object).to receive(:price).and_return(:stubbed) }],
    "and_call_original" => [:real, -> { allow(object).to receive(:price).and_call_original }],
    "and_wrap_original" => [[:real], lambda {
      allow(object).to receive(:price).and_wrap_original { |original| [original.call] }
    }],
    "allow_any_instance_of" => [:stubbed, lambda {
      allow_any_instance_of(klass).to receive(:price).and_return(:stubbed)
    }],
    "allow_any_instance_of, calling through" => [:real, lambda {
      allow_any_instance_of(klass).to receive(:price).and_call_original
    }]
  }

  stubs.to_a.product(%w[before inside], [false, true]) do |(kind, (answer, stub)), time, instances|
    it "by #{kind}, made #{time} the block#{" for any instance" if instances}, works, is " \
       "recorded once, and is reset" do
         bound = instances ? ObjectProtocol.any_instance_of(klass) : object
         RSpec::Mocks.with_temporary_scope do
           instance_exec(&stub) if time == "before"
           execution = ObjectProtocol.record(bound:) do
             (time == "before" || instance_exec(&stub)) && [object.price, object.price]
           end
           expect([*execution.result, object.price]).to eq([answer] * 3)
           expect(execution).to have_message(:price).twice
         end
         expect([object.price, object.singleton_methods, klass.instance_methods(false)])
           .to eq([:real, [], [:price]])
       end
  end

  it "may be made and reset inside the block, on a class's own method" do
    def klass.build = :real
    execution = ObjectProtocol.record(klass:) do
      [RSpec::Mocks.with_temporary_scope do
        allow(klass).to receive(:build).and_return(:stubbed) and
          klass.build
      end, klass.build]
    end
    expect([execution.all_messages.select { |sent| sent.name == :build }.map(&:return_value),
            klass.build]).to eq([%i[stubbed real], :real])
  end

  it "may be a double or a spy, whose own checks still work" do
    doubles = { plain: double(price: 1), null: spy, checked: instance_spy(klass) }
    execution = ObjectProtocol.record(**doubles) { doubles.each_value(&:price) }
    doubles.each do |name, one|
      expect(execution).to have_message(:price).to(name).once
      expect(one).to have_received(:price).once
    end
  end

  it "may be Minitest's, made before or inside the block", :subprocess do
    unless run_ruby("-rminitest/mock", "-e", "").last.success?
      skip "Minitest 6 has no stubs of its own"
    end
    output, = run_ruby("-w", "-e", <<~RUBY)
      require "object_protocol"
      require "minitest/mock"
      class Shop; def price = ($frames = caller(0).grep(/price/).size) && :real; def self.open = :real; end
      [true, false].product([true, false]) do |before, instances|
        shop, execution = Shop.new, nil
        stubbing = ->(&block) { shop.stub(:price, :stub) { Shop.stub(:open, :stub, &block) } }
        bound = { shop: instances ? ObjectProtocol.any_instance_of(Shop) : shop, klass: Shop }
        asking = proc { [shop.price, Shop.open] }
        before ? stubbing.call { execution = ObjectProtocol.record(**bound, &asking) } : execution = ObjectProtocol.record(**bound) { stubbing.call(&asking) }
        puts [*execution.result, execution.all_messages.count { %i[price open].include?(_1.name) }, *asking.call, $frames].join(" ")
      end
    RUBY
    expect(output.lines.grep_v(/minitest/)).to eq(["stub stub 2 real real 1\n"] * 4)
  end

  it "may be Mocha's, made before or inside the block", :subprocess do
    output, status = run_ruby("-e", <<~RUBY)
      require "object_protocol"
      require "mocha/api"
      include Mocha::API
      class Shop; def price = :real; def self.open = :real; end
      [true, false].product([true, false]) do |before, instances|
        shop, other = Shop.new, Shop.new
        stub_all = -> { [shop.stubs(:price), Shop.stubs(:open)].each { _1.returns(:stub) } && Shop.any_instance.stubs(:price).returns(:any) }
        mocha_setup
        stub_all.call if before
        bound = instances ? { all: ObjectProtocol.any_instance_of(Shop) } : { shop:, other: }
        execution = ObjectProtocol.record(**bound, klass: Shop) { (before || stub_all.call) && [shop.price, other.price, Shop.open] }
        mocha_teardown
        puts [*execution.result, execution.all_messages.count { %i[price open].include?(_1.name) }, shop.price, other.price, Shop.open].join(" ")
      end
    RUBY
    expect([output, status.success?]).to eq(["stub any stub 3 real real real\n" * 4, true])
  end
end
