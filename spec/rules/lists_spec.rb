# frozen_string_literal: true

require "json"

RSpec.describe "The rule on queries, in a journal's application", :rails, :slow, :subprocess do
  controller = "app/controllers/essays_controller.rb"
  fixture = "#{Subprocess::ROOT}/spec/fixtures/journal"
  run = Struct.new(:findings, :text, :pages)

  # The block may edit the copy of the application.
  check = lambda do |*options, &edit|
    Dir.mktmpdir do |scratch|
      FileUtils.cp_r(fixture, scratch)
      FileUtils.mkdir("#{scratch}/pages")
      edit&.call("#{scratch}/journal")
      formats = ["-f", "json", "-o", "#{scratch}/a.json", "-f", "text", "-o", "#{scratch}/a.txt"]
      command = [RbConfig.ruby, ScratchProject::COMMAND, "check", *options, *formats,
                 RbConfig.ruby, "-W0", "test/journal_test.rb"]
      variables = { "MT_NO_PLUGINS" => "1", "PAGES" => "#{scratch}/pages" }
      output, = Open3.capture2e(variables, *command, chdir: "#{scratch}/journal")
      results = JSON.parse(File.read("#{scratch}/a.json"))
      raise output unless results["tests_passed"]

      pages = Dir["#{scratch}/pages/*"].to_h { |path| [File.basename(path), File.read(path)] }
      run.new(results["findings"], File.read("#{scratch}/a.txt"), pages)
    end
  end

  before(:context) { @run = check.call("--notes") }

  def findings_of(name, run = @run)
    run.findings.select { |finding| finding["tests"].include?("JournalTest#test_#{name}") }
  end

  def advice_of(name) = findings_of(name).map { |finding| finding["advice"] }

  def fixes = @run.findings.filter_map { |finding| finding["fix"] }.uniq

  marked = File.readlines("#{fixture}/#{controller}").each_with_index.filter_map do |text, index|
    includes = text[/ # fix (.*)/, 1]
    { "path" => controller, "line" => index + 1, "includes" => includes } if includes
  end

  marked.each do |fix|
    it "says to include #{fix["includes"]} on line #{fix["line"]}" do
      expect(fixes).to include(fix)
    end
  end

  it "gives no other fix" do
    expect(fixes - marked).to eq([])
  end

  it "gives fixes that clear their findings, and leave every page as it was" do
    mended = check.call do |root|
      lines = File.readlines("#{root}/#{controller}")
      fixes.each do |fix|
        relation = /Essay\.first\.others|\b(?:Essay|Event|Remark)\b/
        lines[fix["line"] - 1].sub!(relation) { |text| "#{text}.includes(#{fix["includes"]})" }
      end
      File.write("#{root}/#{controller}", lines.join)
    end

    causes = @run.findings.select { |finding| finding["fix"] }.map { |finding| finding["cause"] }
    expect(mended.findings.map { |finding| finding["cause"] } & causes).to eq([])
    expect(mended.pages).to eq(@run.pages)
  end

  it "makes one entry of one list, with the whole path and each line that reads it" do
    expect(@run.text.gsub(/^ +/, "")).to include(<<~TEXT)
      Add includes(:cover, remarks: :person). Without it, 4 essays cost 17 queries:
      app/views/essays/index.html.erb:2   cover
      app/views/essays/index.html.erb:3   remarks
      app/views/essays/_remark.html.erb:1 remarks.person
    TEXT
  end

  it "gives only a bound for the cost of a list whose queries are spread over several tests" do
    expect(@run.text).to include("(:cover, :remarks). Without it, 4 essays cost up to 9 queries")
  end

  it "makes one entry of the queries of a loop that is over no list of records" do
    expect(@run.text).to include("This loop sends 8 queries:")
  end

  it "keeps a finding for each query in JSON, with one cause" do
    expect(findings_of("index").map { |one| one["cause"] }.tally.values).to eq([3])
  end

  it "says preload where an includes would be joined" do
    expect(@run.text).to include("Add preload(:remarks). Without it, 4 essays cost 5 queries")
  end

  other_advice = {
    "limited_one" => "has a limit", "limited_many" => "has a limit",
    "scoped_by_record" => "has a scope that takes the record",
    "narrowed_count" => "one grouped query", "narrowed_question" => "one grouped query",
    "ordered_by_the_middle" => "uses the table in the middle",
    "ordered_by_a_bare_column" => "uses the table in the middle",
    "narrowed_by_the_middle" => "uses the table in the middle",
    "joined_and_ordered" => "may lose that order",
    "attached" => "Add with_attached_files where the essay is loaded",
    "of_any_model" => "No line has their relation at hand",
    "autosaved" => "No line has their relation at hand",
    "reloaded" => "Reload it once", "by_ranges" => "by what changes"
  }
  other_advice.each do |name, words|
    it "advises no includes for #{name}, but: #{words}" do
      expect(advice_of(name)).to match([include(words)])
      expect(advice_of(name).join).not_to match(/includes|counter_cache|the_column/)
    end
  end

  it "gives no fix for a path that leads through such an association" do
    expect(advice_of("below_the_middle")).to match([include("table in the middle")] * 2)
  end

  it "says to keep the other conditions of a query that it has grouped" do
    expect(advice_of("narrowed_count")).to match([end_with("Keep its other conditions.")])
  end

  it "gives no fix that a reload would undo" do
    expect(advice_of("after_reloading")).to include(start_with("A reload throws away"))
  end

  it "does not advise a query that forgets whose association it was" do
    expect(advice_of("found_within")).to match([start_with("This adds to the query of remarks")])
  end

  it "heeds a comment on the line that has the list" do
    expect(findings_of("excused")).to eq([])
  end

  it "says that one record was reloaded" do
    expect(findings_of("reloaded").first["notes"]).to eq(["reloaded the same record 3 times"])
  end

  %w[writing fixed].each do |name|
    it "makes only a note of a loop that is #{name}" do
      expect(findings_of(name).map { |finding| finding["severity"] }).to eq(["note"])
    end
  end

  %w[--exclude --exclude-under].each do |option|
    it "leaves out a view's queries with #{option} for the file that has their list" do
      expect(findings_of("index", check.call(option, "app/controllers"))).to eq([])
    end
  end

  it "leaves a list of one row alone" do
    expect(findings_of("one_row")).to eq([])
  end

  it "finds a list of one row with --min-repeats 1" do
    found = findings_of("one_row", check.call("--min-repeats", "1"))

    expect(found).to match([include("fix" => include("includes" => ":cover"))])
  end
end
