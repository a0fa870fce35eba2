# frozen_string_literal: true

require "json"

RSpec.describe "A project's own rule", :subprocess do
  include CheckedRuns

  describe "in a Rails application", :rails, :slow do
    helpdesk = "#{Subprocess::ROOT}/spec/fixtures/helpdesk"
    controller = "app/controllers/tickets_controller.rb"
    # For each rule: the action that breaks it, the file and the code at fault, and what happened.
    bugs = {
      "no_sleeping" => ["pause", controller, "sleep", "called sleep"],
      "models_send_no_mail" =>
        ["close", "app/models/ticket.rb", "TicketMailer", "sent :closed to TicketMailer"],
      "tickets_are_scoped" => ["search", controller, "where(title:", "ran SELECT"],
      "actions_authorize" =>
        ["careless", controller, "def careless", "never sent :authorize to ApplicationController"]
    }

    before(:context) do
      FileUtils.cp_r("#{helpdesk}/.", folder)
      @checked = check(*rspec, "spec/requests.rb")
      suite = run_in_project(*rspec, "-I#{Subprocess::ROOT}/lib", "-f", "json", "spec/requests.rb",
                             env: { "ENFORCE" => "1" })
      @examples = JSON.parse(suite.out)["examples"].to_h { |one| [one["description"], one] }
    end

    bugs.each do |rule, (action, path, code, summary)|
      line = File.readlines("#{helpdesk}/#{path}").index { |text| text.include?(code) } + 1

      it "#{rule} names its planted bug under the command, and nothing else" do
        found = @checked.findings.select { |finding| finding["rule"] == rule }
        place = include("path" => path, "line" => line)
        expect(found).to match([include("place" => place, "summary" => start_with(summary))])
      end

      it "#{rule} names its planted bug in a suite" do
        message = @examples.dig(action, "exception", "message")
        expect(message).to include("#{path}:#{line}, in ", summary)
      end
    end

    it "fails the command, and none of its tests" do
      expect(@checked).to have_attributes(status: 1, results: include("tests_passed" => true))
    end

    it "passes the action that keeps all four" do
      expect(@examples["index"]).to include("status" => "passed")
    end
  end

  describe "with a slip" do
    forbidding = 'anyone.never_sends(:insert).to(any_instance_of("Db"))'
    # For each slip: the arguments after the rule's name, its block, and what is said of it.
    slips = {
      "a misspelt class" => ["", forbidding.sub("Db", "Dbb"), "Did you mean Db?"],
      "a misspelt superclass" =>
        ["", 'anyone.never_sends(any_message).to(any_subclass_of("Mailr"))', "mean Mailer?"],
      "a misspelt method" => ["", forbidding.sub("insert", "insrt"), "did you mean :insert?"],
      "a misspelt function" =>
        ["", "anyone.never_sends(:slep).to(any_instance_of(Kernel))", "did you mean :sleep?"],
      "a function that reads its caller's frame" =>
        ["", "anyone.never_sends(:binding).to(any_instance_of(Kernel))", "frame of its caller"],
      "a misspelt folder" =>
        ["", forbidding.sub("anyone", 'code_in("app/modles")'), 'Did you mean "app/models"?'],
      "a misspelt option" => [', advise: "No."', forbidding, "Did you mean advice:?"],
      "a misspelt option of a participant" =>
        ["", forbidding.sub('"Db"', '"Db", optinal: true'), "It has optional:"],
      "a misspelt option of a kind" =>
        ["", 'anyone.never_sends(ObjectProtocol::Rails.query(tabel: "a"))', "It has table:"],
      "a misspelt kind" => ["", "anyone.never_sends(ObjectProtocol::Rails.querry)", "querry"],
      "instances for a class" =>
        ["", 'anyone.never_sends(:welcome).to(any_instance_of("Mailer"))', "any_subclass_of("],
      "a class for its instances" =>
        ["", forbidding.sub("any_instance_of", "any_subclass_of"), "any_instance_of(Db)"],
      "a bare class" => ["", "anyone.never_sends(:insert).to(Db)", "any_instance_of(Db)"],
      "code_in for a receiver" =>
        ["", 'anyone.never_sends(:insert).to(code_in("app"))', "is only a sender"],
      "no line" => ["", "", "would check nothing"]
    }

    before(:context) do
      write_project
      write("app/models/mailer.rb", "class Mailer; def self.welcome = nil; end")
      write_spec("it { import; Mailer.welcome }", top: "require './app/models/mailer'")
      slips.each_value.with_index do |(keywords, body), number|
        write("slip_#{number}.rb", "ObjectProtocol.rule(:slip_#{number}#{keywords}) { #{body} }")
      end
      write("rules.rb", "ObjectProtocol.rule(:ours, needs: 'Dbb') { #{forbidding} }")
      write("twin.rb", "ObjectProtocol.rule(:ours) { #{forbidding} }")
      write("taken.rb", "ObjectProtocol.rule(:files_are_closed) { #{forbidding} }")
      write("empty.rb", "")
      files = Dir.glob("{slip_*,twin,taken,empty}.rb", base: folder)
      @checked = check(*files.flat_map { |file| ["-r", file] }, *rspec)
    end

    def said_of(text) = @checked.output.lines.select { |line| line.include?(text) }.join

    slips.each_with_index do |(slip, (*, fix)), number|
      it("names the line and the fix for #{slip}") do
        expect(said_of("slip_#{number}.rb:1")).to include(fix)
      end
    end

    it("does not pass") { expect(@checked.status).to eq(2) }

    it "cannot take the name of a ready-made rule" do
      expect(said_of("taken.rb:1"))
        .to include("taken by a ready-made rule", ":our_files_are_closed")
    end

    it "cannot take the name of another rule" do
      expect(said_of("twin.rb:1")).to match(/taken by the rule at .*rules\.rb:1/)
    end

    it "says that what it needs was never loaded" do
      expect(said_of("The rule ours did not run")).to include('Did you mean needs: "Db"?')
    end

    it "says that a file declares no rule" do
      expect(said_of("empty.rb")).to include("declares no rule")
    end
  end

  describe "under the command" do
    before do
      write_project
      write_spec("it { import }")
      write("rules.rb", <<~RUBY)
        ObjectProtocol.rule(:no_insert, default: false, finds: "An insert") do
          anyone.never_sends(:insert).to(any_instance_of("Db"))
        end
      RUBY
    end

    it "is listed" do
      expect(object_protocol("rules", "-r", "rules.rb").out)
        .to include("off  no_insert\n     An insert.")
    end

    it "does not run unasked if it is off by default" do
      expect(check(*rspec).status).to eq(0)
    end

    it "runs with --also" do
      expect(check("--also", "no_insert", *rspec).rules).to eq(["no_insert"])
    end

    it "is suggested for a misspelt --only" do
      expect(check("--only", "no_insrt", *rspec))
        .to have_attributes(status: 2, output: include("no rule named no_insrt", "no_insert"))
    end
  end

  describe "in a suite" do
    before(:context) do
      write("lib/app.rb", CheckedRuns::APP)
      write_spec(<<~BODY, top: <<~TOP)
        describe("counting") do
          enforce_protocol :few_inserts
          it("one") { import }
        end
        describe("counting afresh") do
          enforce_protocol :few_inserts
          it("another") { import }
        end
        describe("with an option") do
          enforce_protocol :few_inserts, most: 0
          it("too many") { import }
          it("lifted") { ObjectProtocol.unenforced(:few_inserts) { import } }
        end
        describe("idle") do
          enforce_protocol :no_locks
          it("nothing") { import }
        end
      BODY
        require "object_protocol/rspec"
        ObjectProtocol.rule(:few_inserts) do |most: 1|
          count = 0
          anyone.never_sends(:insert).to(any_instance_of("Db")).when { (count += 1) > most }
        end
        ObjectProtocol.rule(:no_locks) { during_each(anyone.sends(:lock).to(any_instance_of("Db")), 0..) { anyone.never_sends(:unlock).to(any_instance_of("Db")) } }
      TOP
      @output = ruby(*Subprocess::RSPEC, "spec").all
      @failed = @output.scan(/^rspec \S+ # A (.*)/).flatten
    end

    it("takes options") { expect(@failed).to include("with an option too many") }

    it("has locals of its own in each enforcement") { expect(@failed.grep(/counting/)).to eq([]) }

    it("is lifted by its name") { expect(@failed.grep(/lifted/)).to eq([]) }

    it "says if no test has exercised it" do
      expect(@output).to include("No test gave these rules anything to check: no_locks.")
    end
  end

  describe "that is asked for wrongly" do
    it "is suggested for a misspelt name" do
      expect { ObjectProtocol.from_rule(:files_are_close) }
        .to raise_error(ArgumentError, /Did you mean :files_are_closed\?/)
    end

    it "suggests its option for a misspelt one" do
      expect { ObjectProtocol.from_rule(:no_repeated_queries, min_repeat: 2) }
        .to raise_error(ArgumentError, /Did you mean min_repeats:\?/)
    end
  end
end
