# frozen_string_literal: true

RSpec.describe "enforce_protocol in Minitest", :subprocess do
  def output_of(tests)
    env = { "MT_CPU" => "4", "MT_NO_PLUGINS" => "1" }
    run_ruby("a_test.rb", files: { "a_test.rb" => <<~RUBY }, env:).first
      require "minitest/autorun"
      require "object_protocol/minitest"
      class Db; def transaction = yield; def insert = :row; end
      Atomic = ObjectProtocol.new(:db, title: "Atomic") { outside(anyone.sends(:transaction).to(db)) { anyone.never_sends(:insert).to(db) } }
      Atomic.bind(db: ObjectProtocol.any_instance_of(Db))
      #{tests}
    RUBY
  end

  def failures_of(tests)
    output = output_of(tests)
    output.include?(" 0 errors") ? output.scan(/^\w+#test_(\w+) \[/).flatten.sort : output
  end

  it "fails the test that breaks it, at its line" do
    expect(output_of("class A < Minitest::Test; enforce_protocol Atomic; def test_bad = " \
                     "Db.new.insert; def test_idle = nil; end"))
      .to include("A#test_bad [a_test.rb:6]", "broke an enforced protocol: Atomic", "2 runs",
                  "1 failures, 0 errors")
  end

  it "is inherited, and reaches no other class" do
    expect(failures_of(<<~RUBY)).to eq(%w[child])
      class Base < Minitest::Test; enforce_protocol Atomic; end
      class Child < Base; def test_child = Db.new.insert; end
      class Other < Minitest::Test; def test_other = Db.new.insert; end
    RUBY
  end

  %w[setup teardown].each do |hook|
    it "takes in #{hook}" do
      tests = "class A < Minitest::Test; enforce_protocol Atomic; def #{hook} = Db.new.insert; " \
              "def test_one = nil; end"
      expect(failures_of(tests)).to eq(%w[one])
    end
  end

  it "takes bindings in the test's context" do
    expect(failures_of(<<~RUBY)).to eq(%w[mine])
      class A < Minitest::Test
        enforce_protocol(Atomic) { { db: mine } }
        def mine = @mine ||= Db.new
        def test_mine = mine.insert
        def test_other = Db.new.insert
      end
    RUBY
  end

  it "holds each parallel test to its own thread" do
    expect(failures_of(<<~RUBY)).to eq(%w[0 10 15 5])
      class A < Minitest::Test
        parallelize_me!
        enforce_protocol Atomic
        20.times do |number|
          define_method(:"test_\#{number}") do
            db = Db.new
            10.times { db.transaction { db.insert; sleep(0.001) } }
            number % 5 == 0 ? db.insert : ObjectProtocol.unenforced { sleep(0.003); db.insert }
          end
        end
      end
    RUBY
  end

  describe "with Rails' forked workers" do
    # Rails waits for ever on a worker that has died.
    def forked(declaration) = output_of(<<~RUBY)
      Process.setpgid(0, 0)
      Thread.new { sleep(15) && Process.kill(:KILL, 0) }
      require "logger"
      require "active_support"
      require "active_support/test_case"
      class A < ActiveSupport::TestCase
        ENV["PARALLEL_WORKERS"] = "2"
        parallelize workers: 2
        #{declaration}
        6.times { |number| test(number.to_s) { assert number.odd? || Db.new.insert } }
      end
    RUBY

    before do
      minitest = Gem::Specification.find_by_name("minitest").version
      rails = Gem::Specification.find_by_name("activesupport").version
      if minitest >= Gem::Version.new("6") && rails < Gem::Version.new("8")
        skip "Rails before 8 cannot fork with Minitest 6"
      end
    end

    it("fails in the workers") {
      expect(forked("enforce_protocol Atomic")).to include("6 runs", "3 failures, 0 errors")
    }

    it "has one summary for them all" do
      output = forked("enforce_protocol Atomic, only_warn: true")
      expect(output.scan(/in \d+ tests?|\d+ failures/))
        .to contain_exactly("0 failures", "in 3 tests")
    end
  end
end
