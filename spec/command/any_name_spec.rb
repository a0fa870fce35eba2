# frozen_string_literal: true

require "json"

RSpec.describe "Whatever its names are,", :subprocess do
  include CheckedRuns

  todo = ".object_protocol_todo.yml"

  def report(findings, *options, env: {})
    rules = findings.map { |finding| { name: finding[:rule], tests: 1 } }.uniq
    write("a.json", JSON.generate(version: 1, tests: 1, rules:, findings:))
    object_protocol("report", *options, "a.json", env:)
  end

  def finding(rule: "a", path: "lib/a.rb", **more)
    { rule:, message: "close", origin: "project", times: 1, test_count: 1,
      place: { path:, line: 1 }, **more }
  end

  describe "a finding is covered by what --update-todo writes" do
    pieces = [
      "a", "A", "a-b", "a_b", "lib", "/", "/", "*", "**", "?", "{a,b}", "[", "[]", "\\", ":", ":2",
      "#", ".", "..", " ", "'", '"', ",", "- ", ": ", "~", "null", "no", "1", "<<", "&a", "!", "%",
      "é", "\\xE9", "\t", "\n", "\0", "\u0085", "\u00A0", "\u202E", "\uFEFF", "😀", "======="
    ]

    # Few names, so that many findings differ in only one of them.
    define_method(:random_findings) do |random|
      names = Array.new(5) do
        name = Array.new(random.rand(1..4)) { pieces.sample(random:) }.join
        [name, [":#{name}", "#{name}:2", " #{name}", name.upcase].sample(random:)]
      end
      rules, messages, subjects, paths, methods = names
      frame = lambda do
        { path: paths.sample(random:), line: random.rand(1..3),
          method: [*methods, nil].sample(random:) }
      end
      Array.new(12) do
        finding(rule: rules.sample(random:), message: messages.sample(random:), place: frame.call,
                via: [frame.call, nil].sample(random:), subject: [*subjects, nil].sample(random:),
                value: %w[a b].sample(random:))
      end
    end

    it "for random names, in two updates and after pruning" do
      random = Random.new(Integer(ENV.fetch("SEED", "7")))
      findings = Array.new(60) { random_findings(random) }.flatten
      write("lib/a.rb", "")
      report(findings.sample(400, random:), "--update-todo")
      report(findings, "--update-todo", "--prune-todo")
      written = read(todo)
      outcome = report(findings, "--strict-todo", "--update-todo")

      expect(outcome).to have_attributes(status: 0, err: /\A.*added 0 entries.*\n\z/)
      expect(read(todo)).to eq(written)
    end

    it "for more open brackets than the file may nest" do
      findings = Array.new(60) { |number| finding(subject: "#{"[" * 200}#{number}") }
      report(findings, "--update-todo")
      expect(report(findings).status).to eq(0)
    end

    it "for an untitled protocol in team-rules.rb, and a line in def *" do
      write_project
      write("team-rules.rb", ScratchProject::RULES.sub(/, title: .*\)/, ")"))
      write("lib/a*\\\xE9.rb", "class Price; def *(_) = Db.new.insert; end")
      write_test("def test_one = Price.new * 2", top: "load Dir['lib/a[*]*'].first")
      words = ["check", "-r", "team-rules.rb", "--only", "team-rules"]
      object_protocol(*words, "--update-todo", *minitest)

      expect(object_protocol(*words, "--strict-todo", *minitest))
        .to have_attributes(status: 0, out: include("1 in the todo file"))
    end
  end

  it "an entry of format 1 is read though its file is gone" do
    write(todo, <<~YAML)
      version: 1
      findings:
      - rule: team-rules
        message: close
        place:
          path: "rack/lib/{a,b}.rb"
          method: "*"
    YAML
    place = { path: "rack/lib/{a,b}.rb", line: 1, method: "*" }
    expect(report([finding(rule: "team-rules", place:)]).status).to eq(0)
  end

  describe "a rule that is named after its file" do
    name = "Café rules, v1.2: a--b #3"
    let(:findings) { [finding(rule: name), finding(rule: "v1")] }

    { "--only" => name, "--except" => name, "--exclude" => "#{name}:lib" }.each do |option, text|
      it "can be given to #{option}" do
        expect(report(findings, option, text, env: { "LC_ALL" => "C" }))
          .to have_attributes(out: include("1 new finding."), err: "")
      end
    end

    it "is not named by a part of its name" do
      expect(report(findings, "--only", "Café rules"))
        .to have_attributes(status: 2, err: include("no rule named Café rules."))
    end

    it "can be named in a comment" do
      write_project
      write("#{name}.rb", ScratchProject::RULES.sub(/, title: .*\)/, ")"))
      write_test("def test_one = Db.new.insert # object_protocol:disable no_insert, #{name} -- old")
      expect(check("--tests", "-r", "#{name}.rb", *minitest))
        .to have_attributes(status: 0, output: include("4 rules checked 1 test"))
    end
  end

  describe "a project is checked", if: RUBY_PLATFORM.include?("linux") do
    kinds = { "not UTF-8" => ["\xE9", "C.UTF-8"], "not ASCII, under LC_ALL=C" => %w[é C] }
    kinds.each do |kind, (letter, locale)|
      it "if its folder, its files, its tests and TMPDIR have names that are #{kind}" do
        FileUtils.mv(folder, "#{folder}#{letter}")
        @folder = "#{folder}#{letter}"
        write_project
        write("../.git/HEAD", "")
        write("../tmp#{letter}/.keep", "")
        write("r#{letter}.rb", ScratchProject::RULES)
        write("lib/é#{letter}.rb", "def more = Db.new.insert\ndef left = Dir.mktmpdir(nil, '.')")
        write("lib/old#{letter}.rb", "def old = Db.new.insert")
        write("test/#{letter}_test.rb", <<~RUBY)
          # A new Minitest cannot be loaded in a folder whose name is not UTF-8.
          Dir.chdir("/") { %w[tmpdir minitest/autorun].each { require _1 } }
          Dir["lib/*.rb"].each { load _1 }
          class A < Minitest::Test
            define_method("test_\\xE9".b) { [more, old, left, leak] }
          end
        RUBY
        formats = %w[json sarif gitlab github html].flat_map { ["-f", _1, "-o", "#{letter}/#{_1}"] }
        env = { "LC_ALL" => locale, "TMPDIR" => "#{@scratch_parent}/tmp#{letter}" }
        run = object_protocol("check", "-r", "r#{letter}", "--exclude", "lib/old#{letter}.*",
                              "-f", "text", *formats, RbConfig.ruby, "test/#{letter}_test.rb", env:)
        again = object_protocol("report", "--update-todo", "#{letter}/json", env:)

        expect(run).to have_attributes(
          status: 1, err: "", out: include("  lib/é", "1 | def more", "def left", "3 new findings.")
        )
        expect(read("#{letter}/gitlab")).to include('"path": "my project')
        expect(again).to have_attributes(status: 0, out: include("3 in the todo file"))
      end
    end
  end

  describe "an invisible character" do
    hidden = "\u202E\u2066\u200F\u061C\u200B\u200D\u00AD\u2060\uFEFF\u3164\uFE0F\u{E0041}"

    it "is escaped in every format" do
      odd = "a#{hidden}b"
      formats = %w[text github html json sarif gitlab].flat_map { ["-f", _1, "-o", "out/#{_1}"] }
      report([finding(rule: odd, path: odd, tests: [odd], advice: odd, source: odd)], *formats)
      texts = Dir["#{folder}/out/*"].map { |path| File.read(path, encoding: "UTF-8") }

      expect(texts).to have_attributes(size: 6).and all(include("u202E"))
      expect(texts.join.chars & hidden.chars).to eq([])
    end

    it "is escaped in a failure message" do
      object = double(run: nil)
      expect { expect { object.run("a\u202Eb") }.to send_to(object, :run).with("ab") }
        .to raise_error(Exception, /\A[^\u202E]*\\u202E[^\u202E]*\z/)
    end

    it "is escaped in the title and the advice of a test's failure" do
      write_project
      write("rules.rb", ScratchProject::RULES.gsub(/(No|Use) /, "\\1\u202E "))
      write_test("def test_one = import",
                 top: "require 'object_protocol/minitest'; load 'rules.rb'")
      expect(ruby("test/a_test.rb").out).to include("No\\u202E insert", "Use\\u202E the")
    end

    it "stays where it is part of an emoji or a word" do
      scotland = "\u{1F3F4 E0067 E0062 E0073 E0063 E0074 E007F}"
      name = "👩🏽\u200D💻 ❤\uFE0F\u200D🔥 1\uFE0F\u20E3 #{scotland} שלום می\u200Cروم क्\u200Dष"
      expect(report([finding(tests: [name])]).out).to include(name)
    end

    it "matches an entry that has it unescaped, and changes no rule's name" do
      write_project
      write("rules.rb", ScratchProject::RULES.sub("No insert", "No\u200Binsert"))
      write("lib/a\u202E.rb", "def a\u200Bb = Db.new.insert")
      write(todo, <<~YAML)
        version: 2
        findings:
        - { rule: no_insert, message: insert, place: { path: "lib/a\u202E.rb", method: "a\u200Bb" } }
      YAML
      write_test("def test_one = a\u200Bb", top: "require './lib/a\u202E'")
      expect(check("--strict-todo", *minitest))
        .to have_attributes(status: 0, output: include("1 in the todo file"))
    end
  end

  it "an error of the command itself gives status 2" do
    write("broken.rb", "def $stdout.write(*) = raise('broken')")
    expect(report([finding], env: { "RUBYOPT" => "-r./broken" }))
      .to have_attributes(status: 2, err: /\A.*RuntimeError: broken.*report this.*\n\z/)
  end
end
