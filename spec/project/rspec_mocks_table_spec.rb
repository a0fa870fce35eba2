# frozen_string_literal: true

require "json"

RSpec.describe "The table for users of rspec-mocks and Mocha" do
  page = File.read("#{Subprocess::ROOT}/docs/send_to.adoc", encoding: "UTF-8")
  rows = page.scan(/^\| (`expect.*?`)\n\|(.*?)\n\| (`\..*?`)\n(?=\n|\|===)/m).map do |cells|
    cells.map { |cell| cell.scan(/`(.*?)`/).join("\n") }
  end
  programs = (0..4).flat_map do |length|
    [[:insert, 1], [:insert, 2], [:commit]].repeated_permutation(length).to_a
  end

  attr_reader :db

  # What each call answered, or `false` if the check failed.
  def outcome(&block)
    @db = Target.new
    RSpec::Mocks.with_temporary_scope(&block)
    @answers
  rescue RSpec::Mocks::MockExpectationError, RSpec::Expectations::ExpectationNotMetError
    false
  end

  def send_all(program)
    @answers = program.map do |message|
      db.public_send(*message)
    rescue IOError
      "IOError"
    end
  end

  def rspecs_outcome(source, program)
    return outcome { instance_eval(source) && send_all(program) } if source.include?(" receive(")

    outcome do
      allow(db).to receive(:insert)
      send_all(program)
      instance_eval(source)
    end
  end

  def our_outcome(source, program)
    outcome do
      expect { send_all(program) }.then { |target| eval("target#{source}", binding) } # rubocop:disable Security/Eval, Style/EvalWithLocation
    end
  end

  # Mocha changes every object, so it gets a process of its own.
  def mochas_outcomes(source, programs)
    output, = run_ruby("-e", <<~RUBY)
      require "json"
      require "mocha/api"
      include Mocha::API
      outcomes = #{programs.inspect}.map do |program|
        mocha_setup
        db = Class.new { def insert(value) = value; def commit = nil }.new
        steps = sequence("steps")
        #{source}
        answers = program.map do |message|
          db.public_send(*message)
        rescue IOError
          "IOError"
        end
        mocha_verify
        answers
      rescue Mocha::ExpectationError
        false
      ensure
        mocha_teardown
      end
      puts "outcomes: \#{outcomes.to_json}"
    RUBY
    JSON.parse(output[/^outcomes: (.*)/, 1])
  end

  it("is read whole") { expect(rows.size).to eq(page.scan(/^\| `expect\(db\)/).size).and be > 0 }

  rows.each do |rspecs, mochas, ours|
    it "is true for #{rspecs.tr("\n", " ")}" do
      expect(programs.group_by { |program| our_outcome(ours, program) })
        .to eq(programs.group_by { |program| rspecs_outcome(rspecs, program) })
        .and include(false, an_instance_of(Array))
    end

    next if mochas.empty?

    it "is true for #{mochas.tr("\n", " ")}", :subprocess do
      expect(programs.map { |program| our_outcome(ours, program) })
        .to eq(mochas_outcomes(mochas, programs))
    end
  end
end
