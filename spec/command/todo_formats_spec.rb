# frozen_string_literal: true

require "json"
require "yaml"

RSpec.describe "A todo file", :subprocess do
  include Lending

  def sample(version)
    File.read("#{Subprocess::ROOT}/spec/fixtures/formats/todo-#{version}.yml", encoding: "UTF-8")
  end

  def opening = 'File.open("café.txt").read # TODO: close'

  def reading = "File.open(path).read"

  # Writes the file, and returns a finding for each line of its one method.
  def leaks(*lines, path: "lib/a.rb", method: "read")
    write(path, "def #{method}\n#{lines.map { |line| "  #{line}\n" }.join}end\n")
    lines.map.with_index(2) do |source, line|
      { rule: "files_are_closed", message: "close", origin: "project", times: 1, test_count: 1,
        place: { path:, line:, method: }, source: }
    end
  end

  def report(findings, *options)
    rules = [{ name: "files_are_closed", tests: 1 }]
    write("a.json", JSON.generate(version: 1, tests: 1, rules:, findings:))
    object_protocol("report", *options, "a.json")
  end

  [1, 2, 3].each do |version|
    it "of format #{version} keeps every entry and reason when an update adds one" do
      write(Lending::TODO, sample(version))
      earlier = todo_entries
      report(leaks("File.open(other).read", path: "lib/new.rb", method: "other"), "--update-todo")
      expect(todo_entries).to include(*earlier).and have_attributes(size: earlier.size + 1)
    end
  end

  describe "of format 3" do
    before { write(Lending::TODO, sample(3)) }

    it "is written as it was stored" do
      report(leaks(opening, reading), "--update-todo")
      expect(read(Lending::TODO)).to eq(sample(3))
    end

    it "covers a line that has been edited" do
      expect(report(leaks(opening, "File.open(name).read")).status).to eq(0)
    end

    it "takes the line that it lacks for the new one" do
      places = report(leaks("File.open(name).read", opening, reading)).out.scan(%r{lib/a.rb:\d+})
      expect(places).to eq(["lib/a.rb:2"])
    end

    it "follows one line into another method, and gives both entries the reason" do
      findings = leaks(opening) + leaks(reading, path: "lib/b.rb", method: "extracted")
      report(findings, "--update-todo")
      entries = todo_entries.select { |entry| entry["rule"] == "files_are_closed" }
      expect(entries).to match([include("lines" => 1, "reason" => /\ACafé/)] * 2)
    end

    it "does not take another line in a new file for a move" do
      expect(report(leaks("File.open(name).read", path: "lib/b.rb")).status).to eq(1)
    end

    it "drops the code of a mended line when it is pruned" do
      report(leaks(reading), "--prune-todo")
      expect(todo_entries.first).to include("lines" => 1, "place" => include("code" => [reading]))
    end

    describe "whose stale entry's file has another finding" do
      let!(:other) do
        found = leaks("File.open(name).read", method: "load")
        write("lib/a.rb", "#{read("lib/a.rb")}def read = nil\n")
        found
      end

      it "names that, as what the entry may have become" do
        expect(report(other).out).to include("that file now has")
      end

      it "does not, if that has an entry of its own" do
        report(other, "--update-todo")

        expect(report(other).out).to match(/in read$/)
      end
    end

    it "words a stale entry for people" do
      expect(report([]).out).to include("  files_are_closed at lib/a.rb, in read")
    end
  end

  describe "of format 2" do
    before { write(Lending::TODO, sample(2)) }

    it "follows a renamed method" do
      expect(report(leaks(opening, reading, method: "load")).status).to eq(0)
    end

    it "follows a moved file" do
      expect(report(leaks(opening, reading, path: "lib/old/a.rb")).status).to eq(0)
    end

    it "does not follow a copy" do
      leaks(reading)
      expect(report(leaks(reading, path: "lib/old/a.rb")).status).to eq(1)
    end

    it "gains the code of its lines in an update" do
      report(leaks(opening, reading), "--update-todo")
      expect(todo_entries.first["place"]).to include("code" => [opening, reading])
    end
  end

  describe "of format 1, which does not count lines," do
    def write_entry(keys)
      write(Lending::TODO, "version: 1\nfindings:\n- { rule: files_are_closed, message: close, " \
                           "#{keys} }\n")
    end

    it "follows a renamed method to one place only" do
      write_entry("place: { path: lib/a.rb, method: gone }")
      findings = leaks(opening, method: "first") + leaks(reading, method: "second")
      findings.last[:place][:line] = 5
      expect(report(findings).out).to include("1 new finding, 1 in the todo file")
    end

    it "follows a renamed caller to one caller only" do
      write_entry("place: { path: lib/a.rb, method: read }, via: { path: lib/b.rb, method: gone }")
      findings = [1, 2].map do |line|
        leaks(reading).first.merge(via: { path: "lib/b.rb", line:, method: "caller_#{line}" })
      end
      expect(report(findings).out).to include("1 new finding, 1 in the todo file")
    end
  end

  it "keeps each reason with its file when a folder of like files is moved" do
    names = ("a".."z").to_a
    report(names.flat_map { |name| leaks(reading, path: "old/#{name}.rb") }, "--update-todo")
    text = read(Lending::TODO).gsub(%r{old/(\w)\.rb.*?lines: 1\n}m, "\\0  reason: is \\1\n")
    write(Lending::TODO, text)
    FileUtils.rm_r("#{folder}/old")
    # The later a name, the earlier its line, so the order of the findings is no help.
    moved = names.reverse.each_with_index.map do |name, index|
      leaks(*["nil"] * index, reading, path: "new/#{name}.rb").last
    end
    report(moved, "--update-todo")
    expect(todo_entries.map { |entry| [entry.dig("place", "path"), entry["reason"]] })
      .to eq(names.map { |name| ["new/#{name}.rb", "is #{name}"] })
  end

  it "follows a renamed method in a suite too" do
    write("lib/app.rb", "#{ScratchProject::DB}\ndef load_rows\n  Db.new.insert\nend\n")
    write(Lending::TODO, <<~YAML)
      version: 3
      findings:
      - rule: no_insert
        message: insert
        place: { path: lib/app.rb, method: import, code: [Db.new.insert] }
        lines: 1
    YAML
    write_spec("it { load_rows }", top: ScratchProject::RULES)
    expect(ruby(*Subprocess::RSPEC, "spec").out).to include("1 example, 0 failures")
  end
end
