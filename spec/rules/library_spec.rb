# frozen_string_literal: true

require "json"

RSpec.describe "In a library's application", :rails, :slow, :subprocess do
  def self.results_with(*options, only_test: nil)
    Dir.mktmpdir do |scratch|
      command = [RbConfig.ruby, ScratchProject::COMMAND, "check", *options, "--tests", "-f", "json",
                 "-o", "#{scratch}/a.json", RbConfig.ruby, "-W0", "test/library_test.rb"]
      command += ["-n", "test_#{only_test}"] if only_test
      output, = Open3.capture2e({ "MT_NO_PLUGINS" => "1" }, *command,
                                chdir: "#{Subprocess::ROOT}/spec/fixtures/library")
      JSON.parse(File.read("#{scratch}/a.json")).tap { _1["tests_passed"] || raise(output) }
    end
  end

  before(:context) { @results = self.class.results_with }

  def findings_of(name, results = @results)
    results["findings"].select { |finding| finding["tests"].include?("LibraryTest#test_#{name}") }
  end

  describe "no_repeated_queries" do
    %w[books sinatra rack stream rake recursion partial two_rows].each do |name|
      it "finds the loop of #{name}" do
        expect(findings_of(name)).to match([include("rule" => "no_repeated_queries",
                                                    "origin" => "project")])
      end
    end

    %w[preloaded archives credits job same own_loop own_loop_of_calls own_loop_of_methods
       own_loop_of_requests own_loop_of_errors].each do |name|
         it("allows #{name}") { expect(findings_of(name)).to eq([]) }
       end

    it "allows two rows with --min-repeats 3" do
      expect(findings_of("two_rows", self.class.results_with("--min-repeats", "3"))).to eq([])
    end

    it "has a finding for each query of one line, with its table" do
      expect(findings_of("two_queries").map { _1["subject"] }).to contain_exactly("people", "loans")
    end

    it "names the association, and the action's line for a relation that a view reads" do
      advice = "Add includes(:book) where the loans are loaded: app/web.rb:5 "
      expect(findings_of("view")).to match(
        [include("notes" => ["loaded Loan#book once for each of 4 loans"],
                 "advice" => start_with(advice))]
      )
    end

    {
      "books" => "Add includes(:book) where the loans are loaded: app/reports.rb:5",
      "authors" => "Add includes(book: :author) where the loans are loaded: app/reports.rb:7",
      "authors_of_included" => "Add includes(book: :author) where the loans are loaded",
      "sizes" => "Add includes(:loans) where the books are loaded",
      "counts" => "group(:book_id).count", "existing" => "where(book_id: values).pluck(:book_id)",
      "found" => "where(id: values).index_by(&:id)", "narrowed" => "includes(:loans) alone cannot",
      "recursion" => "a tree", "found_within" => "where(id: values).index_by(&:id)",
      "counted" => "loaded: app/web.rb:11 (they are first read at app/web.rb:12)",
      "owned" => "loaded: app/views/loans/owned.html.erb:1",
      "two_lists" => "loaded: app/reports.rb:52",
      "shelves" => "Add includes(:books) where the shelves are loaded: app/reports.rb:58"
    }.each do |name, advice|
      it "advises for #{name}: #{advice}" do
        expect(findings_of(name).map { _1["advice"] }).to include(include(advice))
      end
    end
  end

  describe "mails_are_delivered" do
    %w[dropped dropped_with_params].each do |name|
      it "finds a mail that is #{name}" do
        expect(findings_of(name))
          .to match([include("summary" => "never delivered Notices#overdue")])
      end

      it "finds a mail that is #{name} in the last test, whose stack no later one overwrites" do
        results = self.class.results_with(only_test: name)

        expect(findings_of(name, results)).to match([include("rule" => "mails_are_delivered")])
      end
    end

    %w[delivered read handed own_mail].each do |name|
      it("allows #{name}") { expect(findings_of(name)).to eq([]) }
    end
  end
end
