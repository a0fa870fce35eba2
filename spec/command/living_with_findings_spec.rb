# frozen_string_literal: true

require "json"

RSpec.describe "Living with findings:", :subprocess do
  todo = ".object_protocol_todo.yml"

  def finding(line = 2, path: "lib/a.rb", **more)
    { rule: "files_are_closed", message: "close", origin: "project", times: 1, test_count: 1,
      place: { path:, line:, method: "read" }, **more }
  end

  def report(findings, *options, **more)
    rules = [{ name: "files_are_closed", tests: 1 }]
    write("a.json", JSON.generate(version: 1, tests: 1, rules:, findings:, **more))
    object_protocol("report", *options, "a.json")
  end

  define_method(:write_todo) { |entry| write(todo, "version: 1\nfindings:\n- { #{entry} }\n") }

  describe "--exclude" do
    ["lib", "lib/", "./lib/**", "lib/*", "**/a.rb", "files_are_closed:lib/**/*.rb"].each do |glob|
      it "takes #{glob}" do
        findings = [finding(path: "lib/old/a.rb"), finding(path: "library/b.rb")]
        expect(report(findings, "--exclude", glob).out).to include("b.rb", "1 new finding.")
      end
    end

    it "keeps to its rule" do
      expect(report([finding], "--exclude", "no_repeated_queries:lib").status).to eq(1)
    end

    ["lib/legcy", "files_are_closed:a.rb", "lib/**/*.erb", "lib/a.rb:2"].each do |glob|
      it "warns that #{glob} matches no file" do
        write("lib/a.rb", "")
        expect(report([finding], "--exclude", glob))
          .to have_attributes(status: 1, err: include("#{glob} matches no file. Write a path"))
      end
    end

    it "is silent for a file with no findings, and for a gem's path that has one" do
      write("lib/.old/b.rb", "")
      globs = ["lib", "**/{b,c}.rb", "rack/lib", "no_repeated_queries:rack/**"]
      expect(report([finding(path: "rack/lib/a.rb")], *globs.flat_map { ["--exclude", _1] }))
        .to have_attributes(status: 0, err: "")
    end

    it "takes a path as a finding shows it" do
      expect(report([finding(path: "app/[id]\\xE9.rb")], "--exclude", "app/[id]\\xE9.rb").status)
        .to eq(0)
    end

    it "refuses a rule that there is not" do
      expect(report([finding], "--exclude", "file_are_closed:lib"))
        .to have_attributes(status: 2, err: include("no rule named file_are_closed"))
    end
  end

  describe "a todo entry of format 2" do
    it "is read as it was stored" do
      FileUtils.cp("#{Subprocess::ROOT}/spec/fixtures/formats/todo-2.yml", "#{folder}/#{todo}")
      stored = read(todo)
      expect(report([finding, finding(3)], "--update-todo").status).to eq(0)
      expect(read(todo)).to eq(stored)
    end

    it "survives a move of its line" do
      report([finding], "--update-todo")
      expect(report([finding(9)]).status).to eq(0)
    end

    it "does not hide a second line of its method" do
      report([finding], "--update-todo")
      expect(report([finding, finding(3)]).out).to include("1 new finding, 1 in the todo file")
    end

    it "does not hide another subject" do
      report([finding(subject: "books")], "--update-todo")
      expect(report([finding(subject: "users")]).status).to eq(1)
    end

    it "grows, and keeps its reason" do
      report([finding], "--update-todo")
      write(todo, "#{read(todo)}  reason: later\n")
      report([finding, finding(3)], "--update-todo")
      expect(read(todo)).to end_with("method: read\n  lines: 2\n  reason: later\n")
    end

    it "is not used up by a finding on a line that another entry covers" do
      called = finding(via: { path: "lib/b.rb", line: 1 })
      report([called, finding(3)], "--update-todo")
      expect(report([called, finding, finding(3)]).status).to eq(0)
    end

    it "is added to its twin from a merge when it is pruned" do
      report([finding], "--update-todo")
      write(todo, read(todo) + read(todo)[/^- rule.*/m].sub("lines: 1", "lines: 2"))
      expect(report([finding, finding(3)], "--prune-todo").status).to eq(0)
    end

    it "says to use --exclude if its path has been made a pattern" do
      report([finding], "--update-todo")
      write(todo, read(todo).sub("lib/a.rb", '"lib/*.rb"'))
      expect(report([finding])).to have_attributes(status: 1, out: include("use --exclude"))
    end

    it "shrinks when it is pruned" do
      report([finding, finding(3)], "--update-todo")
      report([finding], "--prune-todo")
      expect(read(todo)).to end_with("lines: 1\n")
    end
  end

  describe "a todo entry of format 1" do
    it "covers what it did, and keeps its reason, through a rewrite" do
      write_todo("rule: files_are_closed, message: close, reason: old, " \
                 "place: { path: lib/a.rb, method: read }")
      report([finding, finding(path: "b.rb")], "--update-todo", "--prune-todo")
      expect(report([finding, finding(3, subject: "any")]).status).to eq(0)
      expect(read(todo)).to include("version: 2", "reason: old")
    end
  end

  describe "an entry as people type it" do
    ["./lib/a.rb", "lib\\a.rb", "/home/ann/shop/lib/a.rb", "lib/a.rb:2"].each do |path|
      it "matches with the path #{path}" do
        write_todo("rule: files_are_closed, message: close, " \
                   "place: { path: '#{path}', method: read }")
        expect(report([finding]).status).to eq(0)
      end
    end

    it "matches by a line in place of a method" do
      write_todo("rule: files_are_closed, message: close, place: { path: 'lib/a.rb:2' }")
      expect(report([finding]).status).to eq(0)
    end

    it "matches with capitals, a colon and a class" do
      write_todo("rule: Files_Are_Closed, message: ':close', " \
                 "place: { path: lib/a.rb, method: A#read }")
      expect(report([finding]).status).to eq(0)
    end

    it "grows, and keeps its reason" do
      write_todo("rule: Files_Are_Closed, message: close, lines: 1, reason: later, " \
                 "place: { path: ./lib/a.rb, method: read }")
      report([finding, finding(3)], "--update-todo")
      expect(read(todo).scan(/lines:.*|reason: later/)).to eq(["lines: 2", "reason: later"])
    end

    it "matches through an alias" do
      write(todo, <<~YAML)
        version: 2
        findings:
        - &first { rule: other, message: close, place: &here { path: lib/a.rb, method: read } }
        - { <<: *first, rule: files_are_closed, place: *here }
      YAML
      expect(report([finding]).status).to eq(0)
    end

    ["'lib/**/*.rb'", '"lib/**/*.rb"', "lib/", "*.rb"].each do |path|
      it "is refused with the pattern #{path}" do
        write(todo,
              "version: 1\nfindings:\n- rule: a\n  message: close\n  place:\n    path: #{path}\n")
        expect(report([finding])).to have_attributes(status: 2, err: include(":6:", "--exclude"))
      end
    end
  end

  describe "an entry that no longer occurs" do
    before { write_todo("rule: files_are_closed, message: close, place: { path: lib/gone.rb }") }

    it "is counted and named" do
      expect(report([])).to have_attributes(
        status: 0, out: include("1 todo entry did not occur", "--prune-todo",
                                "lib/gone.rb; the project")
      )
    end

    it("fails --strict-todo") { expect(report([], "--strict-todo").status).to eq(1) }

    it "is not held against tests that failed" do
      expect(report([], "--strict-todo", tests_passed: false).status).to eq(3)
    end
  end

  describe "options as people type them" do
    it "may have spaces in a list" do
      expect(report([finding], "--except", "no_repeated_queries,",
                    "files_are_closed").status).to eq(0)
    end

    it "may have a comment after them" do
      write(".object_protocol",
            "--except no_repeated_queries, files_are_closed  # it's for later\n")
      expect(report([finding]).status).to eq(0)
    end

    it "may name a file in the home folder" do
      report([finding])
      write(".object_protocol", "--format json --out ~/x.json\n")
      object_protocol("report", "a.json", env: { "HOME" => "#{folder}/home" })
      expect(read("home/x.json")).to include("files_are_closed")
    end

    {
      %w[-f json -o x -f sarif -o ./x] => "two formats", %w[--min-repeats 0] => "from 1 up",
      ["--exclude", ""] => "names no files"
    }.each do |options, text|
      it "are refused in #{options.join(" ")}, with no file changed" do
        expect(report([finding], "--update-todo", *options))
          .to have_attributes(status: 2, err: include(text))
        expect(Dir.children(folder)).to eq(["a.json"])
      end
    end
  end

  describe "for a code host" do
    before { FileUtils.mkdir("#{folder}/../.git") }

    def sarif(...) = JSON.parse(report(...).out).dig("runs", 0)

    it "annotations have the repository's path, and say their place and rule" do
      expect(report([finding], "-f", "github").out)
        .to include("file=my project/lib/a.rb,",
                    "at my project/lib/a.rb:2, by the rule files_are_closed")
    end

    it "SARIF has the repository's path" do
      expect(sarif([finding], "-f", "sarif").dig("results", 0, "locations").to_s)
        .to include("my%20project/lib/a.rb")
    end

    it "SARIF leaves out what the todo file has" do
      expect(sarif([finding], "-f", "sarif", "--update-todo")["results"]).to eq([])
    end

    it "SARIF describes a rule that has no findings" do
      expect(sarif([], "-f", "sarif").dig("tool", "driver", "rules"))
        .to match([include("fullDescription" => { "text" => /socket/ },
                           "help" => { "text" => /ensure/ })])
    end

    it "SARIF of a partial run is still successful, with a warning" do
      expect(sarif([], "-f", "sarif", partial: ["cut."]).dig("invocations", 0))
        .to include("executionSuccessful" => true, "toolExecutionNotifications" => [be_a(Hash)])
    end

    it "GitLab's report has a fingerprint for each finding, which survives a move" do
      before, after = [2, 7].map do |line|
        JSON.parse(report([finding(line), finding(line + 1)], "-f", "gitlab").out)
      end
      location = { "path" => "my project/lib/a.rb", "lines" => { "begin" => 2 } }
      expect(before.first)
        .to include("check_name" => "files_are_closed", "location" => location)
      expect(before.map { _1["fingerprint"] }.uniq).to eq(after.map { _1["fingerprint"] })
    end
  end
end
