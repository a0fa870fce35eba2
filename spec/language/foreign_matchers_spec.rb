# frozen_string_literal: true

RSpec.describe "Under Minitest and test-unit, arguments", :subprocess do
  # Each pattern with an argument list that it matches and one that it does not. Returns the
  # patterns for which `assert_sends`, `refute_sends` or `never_sends` is wrong about either.
  def misjudged(rows, requires, parent = "Minitest::Test") # rubocop:disable Metrics/MethodLength
    output, = run_ruby("a_test.rb", env: { "MT_NO_PLUGINS" => "1" },
                                    files: { "a_test.rb" => <<~RUBY })
                                      #{requires.inspect}.each do |file|
                                        MiniTest ||= Minitest if file.start_with?("mocha") # as Mocha 1 calls it
                                        require file
                                      end
                                      ObjectProtocol.on_potential_false_positives = :nothing
                                      class A < #{parent}
                                        def passes?
                                          yield
                                          true
                                        rescue Exception => e
                                          e.message.start_with?("expected the block") ? false : raise
                                        end

                                        def test_rows
                                          #{rows.inspect}.each do |source, *lists|
                                            verdicts = lists.map do |list|
                                              shell = Class.new { def run(*) = nil }.new
                                              call = proc { eval("shell.run(\#{list})") }
                                              with = eval("[\#{source}]")
                                              never = ObjectProtocol.new(:sh) { anyone.never_sends(:run).to(sh).with(*with) }
                                              [passes? { assert_sends(shell, :run, with:, &call) },
                                               !passes? { refute_sends(shell, :run, with:, &call) },
                                               !never.bind(sh: shell).satisfied_by?(&call)].uniq
                                            end
                                            puts "\\nwrong: \#{source}" unless verdicts == [[true], [false]]
                                          end
                                          puts "\\nall judged"
                                        end
                                      end
                                    RUBY
    output.include?("all judged") ? output.scan(/^wrong: (.*)/).flatten : output
  end

  own = [["anything", "1", "1, 2"], ["1, any_args", "1, 2, 3", "2"],
         ["hash_including(a: 1)", "{ a: 1, b: 2 }", "{ a: 2 }"]]
  minitest = %w[minitest/autorun object_protocol/minitest]

  it "are matched by the gem's own words, in Minitest" do
    expect(misjudged(own, minitest)).to eq([])
  end

  it "are matched by the gem's own words, in test-unit" do
    expect(misjudged(own, %w[object_protocol/test_unit], "Test::Unit::TestCase")).to eq([])
  end

  it "are matched by Mocha's matchers" do
    rows = [["regexp_matches(/drop/)", "'drop'", "'keep'"], ["instance_of(String)", "''", "1"],
            ["has_entries(a: 1)", "a: 1, b: 2", "a: 2"], ["includes(1)", "[1, 2]", "[2]"],
            ["any_of(1, 2)", "2", "3"], ["Not(equals(1))", "2", "1"],
            ["{ a: kind_of(Numeric) }", "a: 1", "a: nil"], ["1, any_parameters", "1, 2, 3", "2"]]
    expect(misjudged(own + rows, [*minitest, "mocha/minitest"])).to eq([])
  end

  it "are matched by the gem's own words inside Mocha's matchers" do
    rows = [["has_entry(:a, hash_including(b: 1))", "a: { b: 1, c: 2 }", "a: { b: 2 }"],
            ["any_of(hash_including(a: 1), nil)", "a: 1", "a: 2"],
            ["Not(hash_including(password: anything))", "a: 1", "password: 1"]]
    expect(misjudged(rows, [*minitest, "mocha/minitest"])).to eq([])
  end

  it "are matched by RR's matchers" do
    rows = [["RR::WildcardMatchers::IsA.new(String)", "''", "1"],
            ["RR::WildcardMatchers::Anything.new", "1", "1, 2"],
            ["RR::WildcardMatchers::HashIncluding.new(a: anything)", "a: 1", "b: 1"]]
    expect(misjudged(rows, [*minitest, "rr/without_autohook"])).to eq([])
  end

  it "are matched by WebMock's hash_including", :rails do
    expect(misjudged(own, [*minitest, "webmock/minitest"])).to eq([])
  end

  it "and WebMock keeps its own hash_including", :rails do
    rows = [["hash_including(a: 1).class", "WebMock::Matchers::HashIncludingMatcher.new({})", "1"]]
    expect(misjudged(rows, [*minitest, "webmock/minitest"])).to eq([])
  end

  it "cannot be matched by Mocha's optionally" do
    expect(misjudged([["optionally(1)", "1", "2"]], [*minitest, "mocha/minitest"]))
      .to include("Mocha's optionally cannot be used here")
  end

  it "cannot be matched by a stand-in inside a matcher of Mocha" do
    rows = [["ObjectProtocol.new(:a) { anyone.never_sends(:x).to(a).with(includes(a)) }", "", ""]]
    expect(misjudged(rows, [*minitest, "mocha/minitest"])).to include("could never match a,")
  end
end
