# frozen_string_literal: true

require "json"

RSpec.describe "A report with", :rails, :slow, :subprocess do
  include Lending

  before(:context) do
    write_lending
    write_methods("loop.rb", list: ["books = Book.all.to_a", "books.each { |book| book.author }",
                                    "books.each { |book| book.editor }"])
    write_methods("writing.rb",
                  rename: "Book.all.each { |book| book.update!(title: book.author.id) }")
    write_methods("job.rb", order: "Book.transaction { PrintJob.perform_later }")
    write_methods("helper.rb", tally: "[1, 2, 3].map { |id| Author.where(id:).count }")
    write_methods("seeds/loader.rb", seed: "step_1")
    steps = (1..30).to_h { |number| ["step_#{number}", "step_#{number + 1}"] }
    write_methods("steps.rb", **steps.merge("step_31" => "tally"))
    write_methods("page.rb", page: "tally")
    write_methods("comments.rb",
                  needed: "Book.all.map(&:author) # object_protocol:disable no_repeated_queries",
                  idle: "Book.all.to_a # object_protocol:disable no_repeated_queries",
                  resting: "Book.all.to_a # object_protocol:disable no_writes_in_get_requests")
    write_tests(*%w[list rename order seed page needed idle resting])
    @checked = check("--exclude-under", "app/seeds", *rspec)
    @stored = read("out.json")
    @sources = File.join(Dir.mktmpdir, "app")
    FileUtils.cp_r("#{folder}/app", @sources)
    remove_project
    @folder = nil
  end

  after(:context) { FileUtils.rm_rf(File.dirname(@sources)) }

  def report(*options)
    FileUtils.cp_r(@sources, folder)
    write("a.json", @stored)
    object_protocol("report", *options, "a.json")
  end

  # From each format to what it has written.
  def in_every_format(*options)
    names = %w[text json sarif github gitlab html]
    report(*options, *names.flat_map { |name| ["-f", name, "-o", "out.#{name}"] })
    names.to_h { |name| [name.to_sym, read("out.#{name}")] }
  end

  # For each format for machines and pages, the file and the level of each entry that it shows.
  def levels_in(out)
    sarif = JSON.parse(out[:sarif]).dig("runs", 0, "results").map do |result|
      [result.dig("locations", 0, "physicalLocation", "artifactLocation", "uri"), result["level"]]
    end
    gitlab = JSON.parse(out[:gitlab]).map { |one| [one.dig("location", "path"), one["severity"]] }
    { sarif:, gitlab:, github: out[:github].scan(/^::(\w+) file=([^,]+)/).map(&:reverse),
      html: out[:html].scan(/data-state="new" data-level="(\w+)">.*?<h2>([^:]+)/m).map(&:reverse) }
  end

  describe "a note" do
    let(:only_notes) { %w[loop job helper].flat_map { ["--exclude", "app/#{_1}.rb"] } }

    it "only counts it, and passes" do
      expect(report(*only_notes))
        .to have_attributes(status: 0, out: include("No new findings, 1 note (--notes lists it)."))
    end

    it "lists it with --notes, and still passes" do
      expect(report("--notes", *only_notes))
        .to have_attributes(status: 0, out: include("No repeated queries (notes)", "writing.rb:2"))
    end

    it "gives it no todo entry" do
      report("--update-todo", "--notes")
      expect(read(Lending::TODO)).not_to include("writing.rb")
    end

    it "shows it in no format unasked" do
      expect(levels_in(in_every_format).values.flatten).not_to include("app/writing.rb")
    end

    it "gives it its level in every format" do
      levels = levels_in(in_every_format("--notes")).transform_values { _1.to_h["app/writing.rb"] }
      expect(levels).to eq(sarif: "note", gitlab: "info", github: "notice", html: "note")
    end

    it "has its severity in JSON" do
      severities = @checked.findings.to_h { |one| [one.dig("place", "path"), one["severity"]] }
      expect(severities).to include("app/writing.rb" => "note", "app/job.rb" => "error")
    end
  end

  describe "--warn" do
    it "lists those rules, and passes" do
      expect(report("--warn", "no_repeated_queries,no_side_effects_in_transactions"))
        .to have_attributes(status: 0, out: include("(warnings)", "No new findings, 3 warnings"))
    end

    it "still fails for another rule" do
      expect(report("--warn", "no_repeated_queries").status).to eq(1)
    end

    it "gives them their level in every format" do
      out = in_every_format("--warn", "no_repeated_queries")
      levels = levels_in(out).transform_values { |pairs| pairs.to_h["app/loop.rb"] }
      expect(levels).to eq(sarif: "warning", gitlab: "minor", github: "warning", html: "warning")
    end

    it "marks them in JSON, and no others" do
      findings = JSON.parse(in_every_format("--warn", "no_repeated_queries")[:json])["findings"]
      expect(findings.to_h { |one| [one.dig("place", "path"), one["warned"]] })
        .to include("app/loop.rb" => true, "app/job.rb" => nil, "app/writing.rb" => nil)
    end

    it "leaves another rule's findings major in GitLab" do
      levels = levels_in(in_every_format("--warn", "no_repeated_queries"))
      expect(levels[:gitlab].to_h).to include("app/loop.rb" => "minor", "app/job.rb" => "major")
    end

    it "refuses a rule that there is not" do
      expect(report("--warn", "no_repeated_querys"))
        .to have_attributes(status: 2, err: include("no_repeated_queries"))
    end
  end

  describe "findings of several kinds" do
    it "has wrong data first, in every format" do
      out = in_every_format
      firsts = levels_in(out).values.map { |pairs| pairs.first.first }
      firsts += [out[:text], out[:json]].map { |text| text[%r{app/\w+\.rb}] }
      expect(firsts).to all(eq("app/job.rb"))
    end

    it "has one entry for the two queries of one loop, in every format" do
      counts = levels_in(in_every_format).values.map { |pairs| pairs.flatten.count("app/loop.rb") }
      expect(counts).to all(eq(1))
    end

    it "links each related location of SARIF from its message" do
      results = JSON.parse(report("-f", "sarif").out).dig("runs", 0, "results")
      links = results.map { |one| one.dig("message", "text").scan(/\]\((\d+)\)/).flatten.uniq }
      expect(links).to eq(results.map { |one| one["relatedLocations"].map { _1["id"].to_s } })
    end

    it "gives each result of SARIF its own primaryLocationLineHash" do
      results = JSON.parse(report("-f", "sarif").out).dig("runs", 0, "results")
      hashes = results.map { |one| one.dig("partialFingerprints", "primaryLocationLineHash") }
      expect(hashes.uniq).to match([/\A\h{16}:1\z/] * 3)
    end
  end

  describe "--exclude-under" do
    it "leaves out a helper far below those files, and reports it under a page" do
      found = @checked.findings.select { |one| one.dig("place", "path") == "app/helper.rb" }
      expect(found).to match([include("via" => include("path" => "app/page.rb"))])
    end

    it "works on stored results" do
      expect(report("--exclude-under", "app/page.rb").out).not_to include("helper.rb")
    end

    it "warns of a glob that matches no file" do
      expect(report("--exclude-under", "app/seed").err).to include("app/seed matches no file")
    end
  end

  describe "a todo file that an earlier release wrote for a loop" do
    def report_with(version, keys)
      write(Lending::TODO, <<~YAML)
        version: #{version}
        findings:
        - { rule: no_repeated_queries, message: instrument, #{keys} }
      YAML
      report("--exclude", "app/job.rb", "--exclude", "app/helper.rb").out
    end

    it "is covered by format 1" do
      expect(report_with(1, "place: { path: app/loop.rb, method: list }"))
        .to include("No new findings, 1 in the todo file")
    end

    it "is covered by format 2" do
      keys = "subject: authors, place: { path: app/loop.rb, method: list }, lines: 2"
      expect(report_with(2, keys)).to include("No new findings, 1 in the todo file")
    end
  end

  describe "a disabling comment that excuses nothing" do
    it "names it, and no other, under --strict-todo" do
      outcome = report("--update-todo", "--strict-todo")
      expect(outcome.out.scan(/comment at (\S+) excuses nothing/)).to eq([["app/comments.rb:6"]])
    end

    it("fails then") { expect(report("--update-todo", "--strict-todo").status).to eq(1) }

    it("passes without it") { expect(report("--update-todo").status).to eq(0) }
  end
end
