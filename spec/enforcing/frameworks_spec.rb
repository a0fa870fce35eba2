# frozen_string_literal: true

RSpec.describe "An enforced protocol", :subprocess do
  before do
    write("lib/db.rb", ScratchProject::DB)
    write("rules.rb", ScratchProject::RULES)
  end

  it "fails a test of test-unit, with its teardown" do
    write("a_test.rb", <<~RUBY)
      require "object_protocol/test_unit"
      class A < Test::Unit::TestCase
        def test_idle = nil
      end
      class B < Test::Unit::TestCase
        def teardown = Db.new.insert
        def test_late = nil
      end
    RUBY
    expect(ruby("-r./lib/db", "-r./rules", "a_test.rb").all)
      .to include("test_late(B)", "broke an enforced protocol: No insert",
                  "2 tests, 0 assertions, 1 failures, 0 errors")
  end

  it "fails a scenario of Cucumber" do
    write("features/a.feature",
          "Feature: A\n  Scenario: bad\n    Given a row\n  Scenario: idle\n    Given nothing\n")
    write("features/support/env.rb", <<~RUBY)
      $LOAD_PATH << #{"#{Subprocess::ROOT}/lib".dump}
      %w[./lib/db ./rules object_protocol/cucumber].each { |file| require file }
      Given(/a row/) { Db.new.insert }
      Given(/nothing/) { nil }
    RUBY
    expect(run_in_project(*executable(:cucumber)))
      .to have_attributes(status: 1,
                          all: include("broke an enforced protocol: No insert",
                                       "(1 failed, 1 passed)"))
  end

  describe "in RSpec" do
    def output_of(declaration, examples)
      write("spec/a_spec.rb", <<~RUBY)
        require "object_protocol/rspec"
        require "./lib/db"
        Rule = ObjectProtocol.new(:db) { anyone.never_sends(:insert).to(db) }
        Rule.bind(db: ObjectProtocol.any_instance_of(Db, doubles: true))
        RSpec.configure { |config| config.enforce_protocol Rule, #{declaration} }
        RSpec.describe("A") { #{examples} }
      RUBY
      ruby(*Subprocess::RSPEC, "spec").all
    end

    {
      "warn_only: true" => "the option only_warn: true", "type: :requests" => "type: :request",
      "tpye: :request" => "type: :request"
    }.each do |slip, fix|
      it "doubts #{slip}" do
        expect(output_of(slip, "it('one', type: :request) {}")).to include("Did you mean #{fix}?")
      end
    end

    it "has no doubt about a part of the suite that was not run" do
      expect(output_of("type: :request", "it('one', type: :model) {}"))
        .not_to include("false positive")
    end

    it "doubts a list of protocols as metadata" do
      expect(output_of("{}", "it('one', enforce_protocols: [Rule]) {}"))
        .to include("neither enforces nor lifts")
    end

    it "gives a lambda the whole array of a filter" do
      expect(output_of("tags: ->(tags) { tags == %i[a b] }",
                       "it('one', tags: %i[a b]) { Db.new.insert }")).to include("1 failure")
    end

    it "is lifted by an around hook" do
      examples = "around { |example| ObjectProtocol.unenforced { example.run } }; it { " \
                 "Db.new.insert }"
      expect(output_of("{}", examples)).to include("1 example, 0 failures")
    end

    it "holds the doubles of its class, and no others" do
      output = output_of("{}", <<~RUBY)
        it("double") { instance_double(Db, insert: 1).insert }
        it("spy") { instance_spy("Db").insert }
        it("other") { instance_spy(Array).insert(0, 1) }
      RUBY
      expect(output.scan(/^rspec .* # A (.*)/).flatten).to contain_exactly("double", "spy")
    end

    it "does not fail for a finding in the todo file, but does for a new one" do
      write("lib/old.rb", "def old = Db.new.insert\ndef recent = Db.new.insert\n")
      write(".object_protocol_todo.yml", "version: 1\nfindings:\n- { rule: a_spec, message: " \
                                         "insert, place: { path: lib/old.rb, method: old } }\n")
      output = output_of("{}", "require './lib/old'; it('old') { old }; it('both') { old; recent }")
      expect(output).to include("2 examples, 1 failure", "lib/old.rb:2, in recent")
    end
  end
end
