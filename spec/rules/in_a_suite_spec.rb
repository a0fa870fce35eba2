# frozen_string_literal: true

require "json"

RSpec.describe "A ready-made rule for Rails", :rails, :slow, :subprocess do
  before { write("lib/app.rb", <<~RUBY) }
    require "logger"
    require "active_record"
    require "active_job"
    ActiveJob::Base.logger = nil
    ActiveRecord::Base.establish_connection(adapter: "sqlite3", database: ":memory:")
    ActiveRecord::Base.connection.create_table(:books)
    class Book < ActiveRecord::Base; end
    2.times { Book.create! }

    class FindingJob < ActiveJob::Base
      def perform(ids) = ids.map { |id| Book.find(id) }
    end
  RUBY

  let(:rule) { "ObjectProtocol::Rails.no_repeated_queries" }

  def write_spec(body)
    write("spec/a_spec.rb", <<~RUBY)
      require "./lib/app"
      require "object_protocol/rspec"
      require "object_protocol/rails"
      RSpec.describe("A") do
        #{body}
      end
    RUBY
  end

  def run_suite = ruby(*Subprocess::RSPEC, "spec")

  def run_command(name = "no_repeated_queries")
    object_protocol("check", "--only", name, "-f", "json", "-o", "out.json", *executable(:rspec),
                    "-I#{Subprocess::ROOT}/lib")
  end

  def results = JSON.parse(read("out.json"))

  describe "that is enforced more than once" do
    let(:repeating) { "it { FindingJob.perform_now([1, 1, 2]) }" }

    it "fails a suite that runs under the command, and makes a finding" do
      write_spec("enforce_protocol #{rule}; #{repeating}")
      run_command
      expect(results).to include("tests_passed" => false,
                                 "findings" => [include("subject" => "books")])
    end

    it "fails a test for which one protocol is enforced twice" do
      write_spec("rule = #{rule}; 2.times { enforce_protocol rule }; #{repeating}")
      expect(run_suite.out).to include("1 example, 1 failure", "repeated SELECT")
    end

    it "fails a test in two groups that enforce it" do
      write_spec("enforce_protocol #{rule}; context { enforce_protocol #{rule}; #{repeating} }")
      expect(run_suite.out).to include("1 example, 1 failure", "repeated SELECT")
    end

    it "still allows what the query cache would answer" do
      write_spec("2.times { enforce_protocol #{rule} }; it { FindingJob.perform_now([1, 1, 1]) }")
      expect(run_suite.out).to include("1 example, 0 failures")
    end

    it "is lifted everywhere by unenforced" do
      write_spec(<<~RUBY)
        enforce_protocol #{rule}
        it { ObjectProtocol.unenforced(#{rule}) { FindingJob.perform_now([1, 1, 2]) } }
      RUBY
      run_command
      expect(results).to include("tests_passed" => true, "findings" => [])
    end
  end

  describe "on a Rails that lacks what it relies on" do
    let(:without_a_method) { "ActiveRecord::Batches.remove_method(:in_batches)" }
    let(:complaint) do
      /no_repeated_queries may be wrong on ActiveRecord \d.* cannot find .*Batches#in_batches/
    end

    it "says so in a suite" do
      write_spec("enforce_protocol #{rule}; it { #{without_a_method} }")
      expect(run_suite.err).to match(complaint)
    end

    it "says so under the command, with status 2" do
      write_spec("it { #{without_a_method} }")
      expect([run_command.status, results["problems"]]).to match([2, [complaint]])
    end

    it "says so under the command, though the suite has silenced doubts" do
      write_spec(<<~RUBY)
        ObjectProtocol.on_potential_false_positives = :nothing
        it { #{without_a_method} }
      RUBY
      run_command
      expect(results["problems"]).to match([complaint])
    end

    it "says so of a class" do
      write_spec("it { ActiveRecord::Associations.send(:remove_const, :Preloader) }")
      run_command
      expect(results["problems"]).to match([/cannot find ActiveRecord::Associations::Preloader/])
    end

    it "says so of an async query that it cannot read" do
      write_spec(<<~RUBY)
        Book.connection_pool.class.define_method(:schedule_query) { |_query| nil }
        it { Book.connection_pool.schedule_query(Object.new) }
      RUBY
      run_command
      expect(results["problems"]).to match([/cannot find the SQL of an async query/])
    end

    { "7.0.8" => [], "7.1.0.beta1" => [/ActiveJob.perform_all_later/] }.each do |version, problems|
      it "#{problems.empty? ? "does not expect" : "expects"} perform_all_later of #{version}" do
        write_spec(<<~RUBY)
          ActiveJob::VERSION.const_set(:STRING, #{version.inspect})
          it { ActiveJob.singleton_class.undef_method(:perform_all_later) rescue nil }
        RUBY
        run_command("no_side_effects_in_transactions")
        expect(results["problems"]).to match(problems)
      end
    end

    it "says nothing of a library of which only the version is loaded" do
      write_spec("module ::Resque; VERSION = '3.0.0'; end; it { nil }")
      run_command("no_side_effects_in_transactions")
      expect(results["problems"]).to eq([])
    end

    it "says nothing of a fake that has only a framework's name" do
      write_spec("module ::ActionMailer; Base = MessageDelivery = Class.new; end; it { nil }")
      run_command("mails_are_delivered")
      expect(results["problems"]).to eq([])
    end
  end

  it "lets an error from another thread reach the program, while it describes a side effect" do
    write_spec(<<~RUBY)
      require "net/http"
      require "timeout"
      slow_client = Class.new(Net::Protocol) do
        def request = nil
        def address = sleep(2)
      end
      enforce_protocol ObjectProtocol::Rails.no_side_effects_in_transactions, only_warn: true
      it do
        expect { Timeout.timeout(0.5, IOError) { Book.transaction { slow_client.new.request } } }
          .to raise_error(IOError)
      end
    RUBY
    expect(run_suite.out).to include("1 example, 0 failures")
  end
end
