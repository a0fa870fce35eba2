# frozen_string_literal: true

RSpec.describe "The findings of an enforced protocol", :subprocess do
  # Runs lib/app.rb's `work` as a unit, and returns "line: summary" for each finding.
  def findings_for(lines, app)
    write("lib/app.rb", app)
    write("lib/db.rb",
          "#{ScratchProject::DB}\nclass Db\ndef batch = yield\ndef purge = insert\nend")
    write("test/run.rb", <<~RUBY)
      %w[object_protocol ./lib/db ./lib/app].each { |file| require file }
      rule = ObjectProtocol.new(:db, name: "r") { #{lines} }
      ObjectProtocol.enforce(rule.bind(db: ObjectProtocol.any_instance_of(Db)))
      found = ObjectProtocol.unit("work") { work(Db.new) }
      puts found.map { |one| "\#{one.place}: \#{one.summary}" }.sort
    RUBY
    ruby("test/run.rb").out.lines(chomp: true)
  end

  describe "an excuse covers only its own line" do
    paired = "repeatedly(0..) { anyone.sends(:lock).to(db); anyone.sends(:unlock).to(db) }"

    it "and not a call in its block" do
      expect(findings_for("anyone.never_sends(:batch, :insert).to(db)", <<~RUBY))
        def work(db)
          db.batch do # object_protocol:disable r
            db.insert
          end
        end
      RUBY
        .to match([start_with("lib/app.rb:3: sent :insert")])
    end

    it "and not a line of the method that it calls" do
      app = "def work(db) = db.purge # object_protocol:disable r\n"
      app += "class Db\n  def purge = clean\n  def clean = insert\nend\n"
      expect(findings_for("anyone.never_sends(:purge, :insert).to(db)", app))
        .to include(start_with("lib/app.rb:4: sent :insert"))
    end

    it "and not a later lock that stays locked" do
      expect(findings_for(paired, <<~RUBY))
        def work(db)
          db.unlock # object_protocol:disable r
          db.lock
        end
      RUBY
        .to match([start_with("lib/app.rb:3: never sent :unlock")])
    end

    it "so a stray unlock and a lock elsewhere are two findings, for the todo file" do
      expect(findings_for(paired, <<~RUBY).size).to eq(2)
        def release(db) = db.unlock
        def acquire(db) = db.lock
        def work(db) = [release(db), acquire(db)]
      RUBY
    end

    it "but two calls that one method has swapped are one finding" do
      expect(findings_for(paired, "def work(db)\n  db.unlock\n  db.lock\nend"))
        .to match([start_with("lib/app.rb:2: sent :unlock")])
    end

    it "and there is no verdict if excused breaches have used up the search" do
      expect(findings_for(paired, <<~RUBY)).to match([include("no verdict", "excused")])
        def work(db)
          40.times { db.unlock } # object_protocol:disable r
          db.lock
        end
      RUBY
    end

    it "and not the order of a strict protocol, beside a rule" do
      lines = "no_other_messages; outside(anyone.sends(:batch).to(db)) { " \
              "anyone.never_sends(:insert).to(db) }; #{paired}"
      expect(findings_for(lines, <<~RUBY)).to match([start_with("lib/app.rb:3: never sent")])
        def work(db)
          db.insert # object_protocol:disable r
          db.lock
        end
      RUBY
    end
  end

  it "name a method that a test has called, and that has not sent what it must" do
    lines = "during_each(anyone.sends(:purge).to(db)) { anyone.sends(:lock).to(db) }"
    write("test/work.rb", "def work(db) = db.purge")
    expect(findings_for(lines, "require './test/work'"))
      .to eq(["lib/db.rb:10: never sent :lock to db during Db#purge"])
  end

  describe "with no line in the project", :rails do
    before do
      write("app/controllers.rb", <<~RUBY)
        require "action_controller"
        module Authorization
          protected

          def authorize = true
        end

        class ApplicationController < ActionController::Base
          include Authorization
        end

        class OrdersController < ApplicationController
          def index = head(:ok)
          def show = head(:ok)
          def edit = head(:ok)
          def create = authorize && head(:ok)
        end
      RUBY
      write("rules.rb", <<~RUBY)
        rule = ObjectProtocol.new(:controller, name: "authorizing") do
          during_each(anyone.sends(:dispatch).to(controller)) do
            anyone.sends(:authorize).to(controller)
          end
        end
        rule.bind(controller: ObjectProtocol.any_instance_of("ApplicationController"))
        ObjectProtocol.enforce(rule)
      RUBY
    end

    def check_actions(actions, *options)
      write("test/a_test.rb", <<~RUBY)
        require "minitest/autorun"
        require "./app/controllers"
        Class.new(Minitest::Test) do
          def test_a = #{actions}.each { OrdersController.action(_1).call(Rack::MockRequest.env_for) }
        end
      RUBY
      outcome = object_protocol("check", "-r", "rules", "--only", "authorizing", "-f", "json",
                                "-o", "out.json", *options, RbConfig.ruby, "test/a_test.rb")
      fresh = JSON.parse(read("out.json"))["findings"].reject { |finding| finding["todo"] }
      [outcome.status, *fresh.map { |finding| finding["subject"] }.sort]
    end

    it "are one for each action" do
      expect(check_actions(%w[index show create index]))
        .to eq([1, "OrdersController#index", "OrdersController#show"])
    end

    it "so that the todo entry of one action excuses no other" do
      check_actions(%w[index show], "--update-todo")
      expect(check_actions(%w[index show edit])).to eq([1, "OrdersController#edit"])
    end
  end
end
