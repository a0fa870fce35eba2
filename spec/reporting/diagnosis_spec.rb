# frozen_string_literal: true

require_relative "../fixtures/failures"

RSpec.describe "A report", :located do
  fixtures = File.expand_path("../fixtures", __dir__)
  reports = File.read("#{fixtures}/failures.txt").split(/^=== (.*)\n/).drop(1).each_slice(2).to_h

  let(:objects) { { shop: Failures::Shop.new, db: Failures::Db.new, mailer: Failures::Mailer.new } }

  Failures::CASES.each do |kind, (definition, script)|
    it "for #{kind} reads as written down, live and afterwards" do
      protocol = ObjectProtocol.new(:shop, :db, :mailer, &definition).bind(**objects)
      run = Failures.running(script)
      texts = [be_satisfied_by(&run),
               be_satisfied_by(ObjectProtocol.record(**objects, &run))].map do |matcher|
                 text = if matcher.matches?(protocol)
                          matcher.failure_message_when_negated
                        else
                          matcher.failure_message
                        end
                 text.gsub("#{fixtures}/", "")
               end
      expect(texts).to all(eq(reports.fetch(kind).rstrip))
    end
  end
end
