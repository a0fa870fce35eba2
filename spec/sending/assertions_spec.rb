# frozen_string_literal: true

RSpec.describe "assert_sends and refute_sends", :subprocess do
  {
    "Minitest" => ["Minitest::Test", %w[minitest/autorun object_protocol/minitest]],
    "test-unit" => ["Test::Unit::TestCase", %w[object_protocol/test_unit]]
  }.each do |framework, (base, files)|
    describe "in #{framework}" do
      define_method(:output_of) do |code|
        run_ruby("a_test.rb", env: { "MT_NO_PLUGINS" => "1" },
                              files: { "a_test.rb" => <<~RUBY }).first
                                #{files}.each { require _1 }
                                class A < #{base}
                                  def list = @list ||= []
                                  def test_one = (#{code})
                                end
                              RUBY
      end

      it "fail for a stubbed call that was refused, though its error was rescued" do
        expect(output_of("assert_sends(list, :clear, stub: nil) { list.clear(1) rescue nil }"))
          .to include("given 1, expected 0", "at a_test.rb:4", "1 failures, 0 errors")
      end

      it "pass, count as assertions, and give the block's value" do
        code = "print assert_sends(list, :push, with: [1], from: self, times: 2, " \
               "returning: Array) { 2.times { list.push(1) } }; " \
               "print refute_sends(list, :pop) { :value }"
        expect(output_of(code)).to include("2value", "2 assertions, 0 failures, 0 errors")
      end

      it "fail for a missing call" do
        expect(output_of("assert_sends(list, :push, with: [1]) { list.push(2) }"))
          .to include("send :push to list with (1) once", "list.push(2)", "1 failures, 0 errors")
      end

      it "fail for a forbidden call" do
        expect(output_of("refute_sends(list, :push) { list.push(2) }"))
          .to include("not to send :push to list", "1 failures, 0 errors")
      end

      it "stub with a value, with nil, with false and with a Proc" do
        code = "[true, nil, false, ->(n) { n + 1 }].each { |stub| " \
               "print assert_sends(list, :push, with: [1], stub:, only: true) { " \
               "list.push(1) }.inspect }; " \
               "refute_sends(list, :clear, stub: nil) { print list }"
        expect(output_of(code)).to include("truenilfalse2[]", "5 assertions, 0 failures, 0 errors")
      end

      it "take send_to, for order and for several messages" do
        code = "work = proc { list.push(1).pop }; " \
               "push, pop = %i[push pop].map { send_to(list, _1) }; " \
               "assert_sends(pop, push, &work); assert_sends(push.and_then(pop), &work); " \
               "refute_sends(send_to(list, :clear), send_to(list, :shift), &work)"
        expect(output_of(code)).to include("3 assertions, 0 failures, 0 errors")
      end

      {
        "assert_sends(list, :push, with: [1], only: true) { list.push(1).push(2) }" =>
          "1 other call",
        "assert_sends(list, :each, with_block: true) { list.each }" => "no block was passed",
        "assert_sends(list, :pop, message: 'Take one') { nil }" => "Take one\nexpected the block",
        "assert_sends(send_to(list, :pop).and_then(send_to(list, :push))) { list.push(1).pop }" =>
          "in this order",
        "assert_sends(send_to(list, :push), send_to(list, :pop)) { list.push(1) }" => "send :pop",
        "refute_sends(send_to(list, :pop), send_to(list, :push)) { list.push(1) }" => "send :push"
      }.each do |code, text|
        it "fail for #{code}" do
          expect(output_of(code).gsub(/^ +/, "")).to include(text, "1 failures, 0 errors")
        end
      end

      {
        "assert_sends(send_to(list, :push), times: 2) { nil }" => "use the chain",
        "assert_sends(send_to(list, :push), 'Add one') { nil }" => "goes in message:",
        "assert_sends(list, :push, only: [1]) { nil }" => "needs true or false",
        "assert_sends(list, :push)" => "needs a block",
        "assert_sends(list, :push, with: 1) { nil }" => "Write with: [1]",
        "assert_sends(list, :push, time: 1) { nil }" => "Did you mean times:?",
        "refute_sends(list, :push, times: 2) { nil }" => "cannot have a count",
        "refute_sends(list, :psuh) { nil }" => "did you mean :push?"
      }.each do |slip, fix|
        it("refuse #{slip}") { expect(output_of(slip)).to include(fix, "0 failures, 1 errors") }
      end
    end
  end
end
