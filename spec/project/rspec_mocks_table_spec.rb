# frozen_string_literal: true

RSpec.describe "The table for users of rspec-mocks" do
  page = File.read("#{Subprocess::ROOT}/docs/rspec_mocks.adoc", encoding: "UTF-8")
  rows = page.scan(/^\| (`.*?`)\n\| (`.*?`)\n(?=\n|\|===)/m).map do |cells|
    cells.map { |cell| cell.scan(/`(.*?)`/).join("\n") }
  end
  programs = (0..4).flat_map do |length|
    [[:insert, 1], [:insert, 2], [:commit]].repeated_permutation(length).to_a
  end

  attr_reader :db, :execution

  def passes?
    @db = Target.new
    RSpec::Mocks.with_temporary_scope { yield != false }
  rescue RSpec::Mocks::MockExpectationError, RSpec::Expectations::ExpectationNotMetError
    false
  end

  def send_all(program) = program.each { |message| db.public_send(*message) }

  def with_rspec(source, program)
    return instance_eval(source) && send_all(program) unless source.include?("have_received")

    allow(db).to receive_messages(insert: nil, commit: nil)
    send_all(program)
    instance_eval(source)
    true
  end

  def with_protocol(source, program)
    @execution = ObjectProtocol.record(db:) { send_all(program) }
    unless source.include?("have_message")
      return ObjectProtocol.new(:db) { instance_eval(source) }.satisfied_by?(execution)
    end

    instance_eval(source)
    true
  end

  it("is read whole") { expect(rows.size).to eq(page.scan(/^\| `expect\(db\)/).size).and be > 0 }

  rows.each do |theirs, ours|
    it "is true for #{theirs.tr("\n", " ")}" do
      expect(programs.group_by { |program| passes? { with_protocol(ours, program) } })
        .to eq(programs.group_by { |program| passes? { with_rspec(theirs, program) } })
        .and include(true, false)
    end
  end
end
