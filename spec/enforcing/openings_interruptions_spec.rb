# frozen_string_literal: true

RSpec.describe "An error that another thread raises reaches the program", :subprocess do
  # `interrupt` has another thread raise the error, once, inside whatever calls it first.
  def output_of(code)
    run_ruby("app.rb", files: { "app.rb" => <<~RUBY, "pool.rb" => <<~POOL }).first
      require "object_protocol"
      require "./pool"
      Late = Class.new(StandardError)
      def interrupt
        return true if $has_interrupted

        $has_interrupted = true
        Thread.new(Thread.current) { _1.raise(Late) }.join
      end
      def attempt
        yield
        interrupt
        print "swallowed"
      rescue Late
        print "reached"
      end
      def enforce(&condition)
        protocol = ObjectProtocol.new(:pool, :lease) do
          taking = anyone.sends(:take).to(pool).returning(the(lease)).when(&condition)
          whenever(taking, 0.., before_dropping: the(lease)) { anyone.sends(:close).to(the(lease)) }
        end
        ObjectProtocol.enforce(protocol, only_warn: true) do
          { pool: Pool, lease: ObjectProtocol.any_instance_of(Lease) }
        end
      end
      #{code}
    RUBY
      class Lease; def close = nil; end
      class Leases < Array; def first(*) = interrupt && super; end
      module Pool
        def self.take = Lease.new
        def self.all = Leases[take]
      end
    POOL
  end

  it "while a call's value is searched for what it hands to the test" do
    expect(output_of(<<~RUBY)).to include("reached")
      enforce { true }
      attempt { ObjectProtocol.unit("one") { Pool.all } }
    RUBY
  end

  it "while the error of a pattern is looked into" do
    expect(output_of(<<~RUBY)).to include("reached")
      class Odd < StandardError; def message = interrupt && "odd"; end
      enforce { raise Odd }
      ObjectProtocol.unit("one") { attempt { Pool.take } }
    RUBY
  end
end
