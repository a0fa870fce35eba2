# frozen_string_literal: true

RSpec.describe "Enforcing", :subprocess do
  before { write("lib/db.rb", ScratchProject::DB) }

  def output_of(script)
    write("app.rb", "DB = ObjectProtocol.any_instance_of(Db)\n#{script}")
    ruby("-robject_protocol", "-r./lib/db", "app.rb").all
  end

  def forbidding(name, options = "")
    "ObjectProtocol.new(:db#{options}) { anyone.never_sends(:#{name}).to(db) }.bind(db: DB)"
  end

  describe "through the hooks" do
    it "returns a test's findings, with its location" do
      expect(output_of(<<~RUBY)).to eq('[["one (a.rb:3)"]]')
        ObjectProtocol.enforce(#{forbidding(:insert)})
        ObjectProtocol.start_test("one", location: "a.rb:3")
        Db.new.insert
        print ObjectProtocol.finish_test.map(&:tests)
      RUBY
    end

    it "prints what only warns when the run is finished" do
      expect(output_of(<<~RUBY)).to match(/which only warn.*\nafter\z/m)
        $stderr = $stdout
        ObjectProtocol.enforce(#{forbidding(:insert)}, only_warn: true)
        ObjectProtocol.unit("one") { Db.new.insert }
        ObjectProtocol.finish_run
        print "after"
      RUBY
    end

    it "refuses to finish a test that has not started" do
      expect(output_of("ObjectProtocol.finish_test"))
        .to include("Call ObjectProtocol.start_test first")
    end

    it "builds at most five objects for a test that sends no watched message" do
      expect(Float(output_of(<<~RUBY))).to be <= 5
        require "object_protocol/ruby"
        require "object_protocol/rails"
        [ObjectProtocol::Ruby.files_are_closed, ObjectProtocol::Ruby.tempfiles_are_removed,
         ObjectProtocol::Rails.no_repeated_queries, #{forbidding(:insert)}].each { ObjectProtocol.enforce(_1) }
        run = -> { 100.times { ObjectProtocol.start_test(:one); ObjectProtocol.finish_test } }
        run.call
        before = GC.stat(:total_allocated_objects)
        run.call
        print (GC.stat(:total_allocated_objects) - before) / 100
      RUBY
    end
  end

  describe "names a rule" do
    it "by name:, whatever its title" do
      expect(output_of(<<~RUBY)).to eq("no_rows")
        ObjectProtocol.enforce(#{forbidding(:insert, ", title: 'Other', name: :no_rows")})
        print ObjectProtocol.unit("one") { Db.new.insert }.first.rule
      RUBY
    end

    it "apart from another of its file that has no title" do
      write(".object_protocol_todo.yml",
            "version: 1\nfindings:\n- { rule: app, message: insert, place: { path: app.rb } }\n")
      expect(output_of(<<~RUBY)).to eq('[["app", true], ["app_2", false]]')
        ObjectProtocol.enforce(#{forbidding(:insert)})
        ObjectProtocol.enforce(#{forbidding(:insert)})
        print ObjectProtocol.unit("one") { Db.new.insert }.map { [_1.rule, _1.todo?] }
      RUBY
    end

    it "so that an old todo entry for the second of a file still matches" do
      write(".object_protocol_todo.yml",
            "version: 1\nfindings:\n- { rule: app, message: lock, place: { path: app.rb } }\n")
      expect(output_of(<<~RUBY)).to eq("[true]")
        ObjectProtocol.enforce(#{forbidding(:insert)})
        ObjectProtocol.enforce(#{forbidding(:lock)})
        print ObjectProtocol.unit("one") { Db.new.lock }.map(&:todo?)
      RUBY
    end
  end

  describe "a comment" do
    def findings_with(place: "", via: "")
      output_of(<<~RUBY)
        ObjectProtocol.enforce(#{forbidding(:insert, ", name: :no_rows")})
        def helper = Db.new.insert #{place}
        def action = helper #{via}
        print ObjectProtocol.unit("one") { action }.map(&:notes)
      RUBY
    end

    it "excuses its own line" do
      expect(findings_with(place: "# object_protocol:disable no_rows -- the importer")).to eq("[]")
    end

    it "excuses what is called from its line" do
      expect(findings_with(via: "# object_protocol:disable other, no_rows")).to eq("[]")
    end

    it "excuses nothing if its rule is misspelt, and is named" do
      expect(findings_with(place: "# object_protocol:disable no_rowz -- no_rows"))
        .to include("app.rb:3 names no_rowz, so it does not excuse this")
    end
  end

  describe "before_dropping" do
    def outcome_of(opened, closed)
      output_of(<<~RUBY)
        Row = Struct.new(:id)
        ObjectProtocol.enforce(ObjectProtocol.new(:db) do
          whenever(anyone.sends(:insert).to(db).with(:lock, the(:row)), 0.., before_dropping: the(:row)) do
            anyone.sends(:insert).to(db).with(:unlock, the(:row)).reported_as("never unlocked")
          end
        end.bind(db: DB))
        ObjectProtocol.unit("one") { Thread.new { Db.new.insert(:lock, #{opened}) }.join }
        GC.start
        ObjectProtocol.unit("two") { Db.new.insert(:unlock, #{closed}) }
      RUBY
    end

    ["Row.new(1)", "[1, 'a']"].each do |value|
      it("is met by a later test with another #{value}") {
        expect(outcome_of(value, value)).to eq("")
      }
    end

    it "is not met by a different value" do
      expect(outcome_of("Row.new(1)", "Row.new(2)")).to include("never unlocked")
    end
  end

  describe "before_exit" do
    def outcome_of(code)
      output_of(<<~RUBY)
        require "object_protocol/ruby"
        require "tmpdir"
        ObjectProtocol.enforce(ObjectProtocol::Ruby.tempfiles_are_removed)
        ObjectProtocol.unit("one") { #{code} }
        ObjectProtocol.finish_run
      RUBY
    end

    it "fails the process for what is left on the disk" do
      expect(outcome_of("Dir.mktmpdir('left', '.')")).to include("never removed",
                                                                 "still on the disk")
    end

    it "waits for at_exit" do
      expect(outcome_of("folder = Dir.mktmpdir; at_exit { system('rmdir', folder) }")).to eq("")
    end
  end

  describe "described_as" do
    def finding_from(description)
      output_of(<<~RUBY)
        ObjectProtocol.enforce(ObjectProtocol.new(:db) do
          anyone.sends(:insert).to(db).at_most(1).described_as { |sent| #{description} }
        end.bind(db: DB))
        puts ObjectProtocol.unit("one") { 3.times { Db.new.insert(:users) } }
      RUBY
    end

    it "words the finding" do
      description = '{ summary: "wrote " + sent.arguments.first.name, ' \
                    'note: "%{count} rows", advice: "Less." }'
      expect(finding_from(description)).to include("wrote users, 3 times", "3 rows\n    Less.")
    end

    it "keeps the finding if the block is at fault, and says so" do
      expect(finding_from("{ sumary: 1 }")).to include("too often", "must return a Hash")
    end
  end
end
