# frozen_string_literal: true

RSpec.describe "The Minitest adapter", :subprocess do
  it "asserts in parallel tests, counts its assertions, reports the same, and never loads RSpec" do
    env = { "MT_CPU" => "4", "MT_NO_PLUGINS" => "1" }
    output, = run_ruby("a_test.rb", files: { "a_test.rb" => <<~'RUBY' }, env:)
      require "minitest/autorun"
      require "object_protocol/minitest"
      Pushing = ObjectProtocol.new(:list) { anyone.sends(:push).to(list).with(1).exactly(50) }
      Recorded = ObjectProtocol.record(list: []) { 50.times { list.push(1) } }
      class PushingTest < Minitest::Test
        parallelize_me!
        8.times do |number|
          define_method(:"test_#{number}") do
            assert_satisfies(Pushing.bound_to(list: [])) { 50.times { list.push(1) && Thread.pass } }
            refute_satisfies(Pushing.bound_to(list: [])) { list.push(1) }
            assert_satisfies Pushing, Recorded
          end
        end
        def test_failure = assert_satisfies(Pushing.bound_to(list: [])) { list.push(2) }
      end
      describe "a spec" do
        it("passes") { _(Pushing).must_be_satisfied_by(Recorded) }
        it("fails") { _(Pushing).wont_be_satisfied_by(Recorded) }
      end
      Minitest.after_run { puts "RSpec: #{defined?(RSpec).inspect}" }
    RUBY
    expect(output).to include("11 runs, 27 assertions, 2 failures, 0 errors", "RSpec: nil",
                              "[a_test.rb:14]", "[a_test.rb:18]")
    expect(output)
      .to include("expected\n  anyone.sends(:push).to(list).with(1).exactly(50).times\n")
    expect(output).to include("wrong arguments")
    expect(output).to include("These messages satisfied it")
  end
end
