# frozen_string_literal: true

RSpec.describe "A stub in Minitest", :subprocess do
  def output_of(code, *libraries)
    source = <<~RUBY
      require "minitest/autorun"
      MiniTest ||= Minitest # as Mocha 1 calls it
      #{[*libraries, "object_protocol/minitest"]}.each { require _1 }
      class Shell
        def self.open = :real
        def run(_command) = :real
      end
      class A < Minitest::Test
        def shell = @shell ||= Shell.new
        def both = [shell.run("ls"), Shell.open]
        def stubbing(&) = assert_sends(send_to(shell, :run).stubbed(1), send_to(Shell, :open).stubbed(2), &)
        def test_one
          #{code}
        end
      end
    RUBY
    run_ruby("a_test.rb", env: { "MT_NO_PLUGINS" => "1" }, files: { "a_test.rb" => source }).first
  end

  it "loads no mocking library" do
    expect(output_of("print stubbing { both }, both, defined?(RSpec) || defined?(Mocha) || :none"))
      .to include("[1, 2][:real, :real]none", "0 failures, 0 errors")
  end

  it "stands in front of Mocha's, made before or inside the block" do
    code = "shell.stubs(run: :mock); print stubbing { Shell.stubs(open: :mock); both }, both"
    expect(output_of(code, "mocha/minitest")).to include("[1, 2][:mock, :mock]", "0 errors")
  end

  it "has the real signature behind Mocha's" do
    code = "shell.stubs(:run); assert_sends(shell, :run, stub: 1) { shell.run }"
    expect(output_of(code, "mocha/minitest")).to include("given 0, expected 1", "1 errors")
  end

  it "answers for a bare mock of Mocha's" do
    code = "bare = mock; print assert_sends(bare, :run, stub: 1) { [bare.run] }"
    expect(output_of(code, "mocha/minitest")).to include("[1]", "0 failures, 0 errors")
  end

  it "stands in front of Minitest's, made before or inside the block" do
    unless run_ruby("-rminitest/mock", "-e", "").last.success?
      skip "Minitest 6 has no stubs of its own"
    end
    code = "shell.stub(:run, :mock) { print stubbing { Shell.stub(:open, :mock) { both } }, both }"
    expect(output_of("#{code}; print both", "minitest/mock"))
      .to include("[1, 2][:mock, :real][:real, :real]", "0 failures, 0 errors")
  end
end
