# frozen_string_literal: true

RSpec.describe "A suite under the command", :slow, :subprocess do
  include CheckedRuns

  before { write_project }

  def have_passed_with_whole_findings
    have_attributes(output: include("1 example, 0 failures", "def import", "def leak"),
                    rules: %w[files_are_closed no_insert], status: 1)
      .and(satisfy { |run| run.results.values_at("partial", "problems").all?(&:empty?) })
  end

  {
    "File" => "%i[exist? file? directory? realpath expand_path join basename foreach read mtime]",
    "Process" => "%i[pid clock_gettime]", "Marshal" => "%i[dump load]",
    "Gem" => "%i[path loaded_specs]", "Dir" => "%i[pwd glob]", "ENV" => "%i[[] key? fetch]",
    "ObjectSpace" => "%i[each_object]", "GC" => "%i[start count]", "Time" => "%i[now]",
    "Thread" => "%i[main handle_interrupt]", "Object" => "%i[const_source_location const_defined?]",
    "TracePoint" => "%i[new]", "Hash" => "%i[new]"
  }.each do |name, methods|
    it "may stub methods of #{name}" do
      write_spec(<<~RUBY)
        it do
          #{methods}.each { |method| allow(#{name}).to receive(method).with("x", "y") }
          import
          leak
        end
      RUBY
      expect(check(*rspec)).to have_passed_with_whole_findings
    end
  end

  %w[File Dir Process Marshal Gem ObjectSpace].each do |name|
    it "may replace #{name}" do
      write_spec("it { leak; stub_const('#{name}', Class.new); import }")
      expect(check(*rspec)).to have_passed_with_whole_findings
    end
  end

  it "may give Process.pid another value" do
    write_spec("it { allow(Process).to receive(:pid).and_return(1); import; leak }")
    expect(check(*rspec)).to have_passed_with_whole_findings
  end

  it "may close every descriptor" do
    write_spec("it { (7..40).each { IO.for_fd(_1).close rescue nil }; import }")
    expect(check(*rspec).rules).to include("no_insert")
  end

  it "may lie in a folder with accents, under LC_ALL=C" do
    FileUtils.mv(folder, "#{folder}é")
    @folder = "#{folder}é"
    write_spec("it('café') { import; leak }")
    expect(check(*rspec, env: { "LC_ALL" => "C" })).to have_passed_with_whole_findings
  end

  it "may have FakeFS on for the whole run", :fakefs do
    write_test("def test_one = import", top: "require 'fakefs/safe'; FakeFS.activate!")
    run = check(*minitest)
    expect(run.output).to include("0 failures, 0 errors", "def import")
    expect(run.output).not_to include("false positive")
  end

  it "may open a file in a Ractor, and still has its later leaks found" do
    write_test(<<~RUBY)
      def test_a
        ractor = Ractor.new(__FILE__) { |path| File.open(path, &:gets) && File.new(path).close }
        assert_nil ractor.respond_to?(:value) ? ractor.value : ractor.take
      end
      def test_b = leak
    RUBY
    expect(check(*minitest))
      .to have_attributes(output: include("0 failures, 0 errors"), rules: %w[files_are_closed])
  end

  it "has its control characters escaped in every format" do
    write_spec('it("a\e[31m\a") { import }')
    write("spec/b\e_spec.rb", "RSpec.describe('B') { it { Db.new.insert } }")
    formats = %w[text github html json sarif gitlab].flat_map { ["-f", _1, "-o", "out/#{_1}"] }
    check("--tests", *formats, *rspec, "spec")
    expect(Dir["#{folder}/out/*"].map { |path| File.binread(path) })
      .to have_attributes(size: 6).and all(satisfy { |text| !text.match?(/[\e\a]|\\u001b/) })
  end

  describe "is partial, and prunes nothing," do
    let(:todo) do
      "version: 1\nfindings:\n- { rule: no_insert, message: insert, place: { path: a } }\n"
    end

    before { write(".object_protocol_todo.yml", todo) }

    def expect_partial(*command)
      run = check("--prune-todo", *command)
      expect([run.status, read(".object_protocol_todo.yml")]).to eq([2, todo]), run.output
      expect(run.output).to include("results are partial")
    end

    it "if an example calls exit" do
      write_spec("it { nil }; it { exit }; it { nil }")
      expect_partial(*rspec)
    end

    it "if a hook between examples calls exit" do
      write_spec("it { nil }; context('in') { before(:context) { exit }; it { nil } }")
      expect_partial(*rspec)
    end

    it "if a test of Minitest calls exit" do
      write_test("def test_a = nil; def test_b = exit; def test_c = nil")
      expect_partial(*minitest)
    end

    it "if a worker ends with exit!" do
      write_test("def test_a = nil; def test_b = exit!(0)")
      expect_partial(*minitest)
    end

    it "if the tests are killed behind a pipe" do
      write_test("def test_a = nil; def test_b = Process.kill(:KILL, $$)")
      expect_partial("#{RbConfig.ruby} test/a_test.rb | cat")
    end

    it "if the temporary folder is removed" do
      write_test("def test_a = nil; def test_b = FileUtils.rm_r(Dir[ENV['TMPDIR'] + '/*'])",
                 top: "require 'fileutils'")
      FileUtils.mkdir("#{folder}/../tmp")
      run = check(*minitest, env: { "TMPDIR" => "#{folder}/../tmp" })
      expect(run).to have_attributes(status: 2, output: include("temporary folder"))
    end

    it "when its results are reported again" do
      write_test("def test_a = nil; def test_b = exit!(0)")
      check(*minitest)
      expect(object_protocol("report", "out.json").status).to eq(2)
    end
  end

  it "is whole if a test only expects an exit" do
    write_spec("it { expect { exit }.to raise_error(SystemExit) }; " \
               "it { Process.wait(fork { exit }) }")
    expect(check(*rspec).status).to eq(0)
  end

  it "is whole if another library's teardown raises" do
    write_test("def after_teardown = raise('theirs'); def test_a = nil; def test_b = nil")
    expect(check(*minitest)).to have_attributes(status: 3, tests: 2)
  end

  # The limit on a file's size stands in for a disk that is full.
  it "loses no whole record if the disk fills and has room again" do
    write_test(<<~RUBY, top: "trap(:XFSZ, 'IGNORE')")
      JOURNAL = ENV["OBJECT_PROTOCOL_CHECK"] + "/journal"
      def test_a = Process.setrlimit(:FSIZE, File.size(JOURNAL) + 200, Process::RLIM_INFINITY)
      def test_b = Db.new.insert
      def test_c = Process.setrlimit(:FSIZE, Process::RLIM_INFINITY)
      def test_d = import
    RUBY
    expect(check(*minitest).output).to include("def import",
                                               "partial: the temporary folder was full")
  end

  it "says so if the temporary folder is full at the start" do
    write_test("def test_a = nil")
    command = [RbConfig.ruby, ScratchProject::COMMAND, "check", *minitest]
    outcome = run_in_project("sh", "-c", 'trap "" XFSZ; ulimit -f 0; exec "$@"', "sh", *command)
    expect(outcome).to have_attributes(status: 2, err: match(/\A[^\n]*set TMPDIR to another.\n\z/))
  end

  describe "with trouble on standard output" do
    def report_into(redirection, *options)
      FileUtils.cp("#{Subprocess::ROOT}/spec/fixtures/formats/results-1.json", "#{folder}/a.json")
      run_in_project("bash", "-c", "\"$@\" #{redirection}", "bash", RbConfig.ruby,
                     ScratchProject::COMMAND, "report", *options, "a.json")
    end

    it "says so if that is full" do
      skip "this system has no /dev/full" unless File.chardev?("/dev/full")

      expect(report_into("> /dev/full"))
        .to have_attributes(status: 2, err: match(/\Aobject_protocol: No space left[^\n]*\n\z/))
    end

    it "still writes its files if that is closed" do
      report_into("| true", "-f", "text", "-f", "json", "-o", "b.json")
      expect(JSON.parse(read("b.json"))["findings"].size).to eq(2)
    end
  end

  it "keeps no memory for the files that it has closed" do
    skip "this system has no /proc" unless File.exist?("/proc/self/status")

    write_test(<<~RUBY)
      def kilobytes = File.read("/proc/self/status")[/VmHWM:\\s+(\\d+)/, 1].to_i
      def test_one
        held = File.open(__FILE__)
        open_many = -> { 30_000.times { File.open(__FILE__) { nil }; File.open(__FILE__).close } }
        open_many.call
        before = kilobytes
        open_many.call
        puts "grew by \#{kilobytes - before}"
        held.close
      end
    RUBY
    expect(check(*minitest).output[/grew by (\d+)/, 1].then { Integer(_1) }).to be < 4_000
  end
end
