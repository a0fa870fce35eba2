# frozen_string_literal: true

RSpec.describe "The table for users of rspec-mocks and Mocha" do
  page = File.read("#{Subprocess::ROOT}/docs/rspec_mocks.adoc", encoding: "UTF-8")
  rows = page.scan(/^\| (`expect.*?`)\n\|(.*?)\n\| (`\..*?`)\n(?=\n|\|===)/m).map do |cells|
    cells.map { |cell| cell.scan(/`(.*?)`/).join("\n") }
  end
  programs = (0..4).flat_map do |length|
    [[:insert, 1], [:insert, 2], [:commit]].repeated_permutation(length).to_a
  end

  attr_reader :db

  def passes?
    @db = Target.new
    RSpec::Mocks.with_temporary_scope { yield != false }
  rescue RSpec::Mocks::MockExpectationError, RSpec::Expectations::ExpectationNotMetError
    false
  end

  def send_all(program) = program.each { |message| db.public_send(*message) }

  def passes_rspec?(source, program)
    return passes? { instance_eval(source) && send_all(program) } if source.include?(" receive(")

    passes? do
      allow(db).to receive_messages(insert: nil, commit: nil)
      send_all(program)
      instance_eval(source)
      true
    end
  end

  def passes_ours?(source, program)
    passes? do
      expect { send_all(program) }.then { |target| eval("target#{source}", binding) } # rubocop:disable Security/Eval, Style/EvalWithLocation
      true
    end
  end

  # Mocha changes every object, so it gets a process of its own.
  def mochas_verdicts(source, programs)
    output, = run_ruby("-e", <<~RUBY)
      require "mocha/api"
      include Mocha::API
      verdicts = #{programs.inspect}.map do |program|
        mocha_setup
        db = Class.new { def insert(_) = nil; def commit = nil }.new
        steps = sequence("steps")
        #{source}
        program.each { |message| db.public_send(*message) }
        mocha_verify
        true
      rescue Mocha::ExpectationError
        false
      ensure
        mocha_teardown
      end
      puts "verdicts: \#{verdicts.join(" ")}"
    RUBY
    output[/^verdicts: (.*)/, 1].split.map { |word| word == "true" }
  end

  it("is read whole") { expect(rows.size).to eq(page.scan(/^\| `expect\(db\)/).size).and be > 0 }

  rows.each do |rspecs, mochas, ours|
    it "is true for #{rspecs.tr("\n", " ")}" do
      expect(programs.group_by { |program| passes_ours?(ours, program) })
        .to eq(programs.group_by { |program| passes_rspec?(rspecs, program) })
        .and include(true, false)
    end

    next if mochas.empty?

    it "is true for #{mochas.tr("\n", " ")}", :subprocess do
      expect(programs.map { |program| passes_ours?(ours, program) })
        .to eq(mochas_verdicts(mochas, programs))
    end
  end
end
