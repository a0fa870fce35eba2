# frozen_string_literal: true

# A scratch project with a little application, in which the tests and the command can be run.
module ScratchProject
  COMMAND = File.expand_path("../../exe/object_protocol", __dir__)

  DB = <<~RUBY
    class Db
      def transaction = yield
      def insert(*) = :row
      def lock = nil
      def unlock = nil
    end
  RUBY

  RULES = <<~RUBY
    require "object_protocol"
    NoInsert = ObjectProtocol.new(:db, title: "No insert", advice: "Use the importer.") do
      anyone.never_sends(:insert).to(db)
    end
    ObjectProtocol.enforce(NoInsert) { { db: ObjectProtocol.any_instance_of("Db") } }
  RUBY

  Outcome = Struct.new(:out, :err, :status) do
    def all = out + err
  end

  # Its path has a space, as users' paths do.
  def folder
    @folder ||= File.realpath(Dir.mktmpdir).then do |parent|
      @scratch_parent = parent
      FileUtils.mkdir_p("#{parent}/my project").first
    end
  end

  def write(path, text)
    FileUtils.mkdir_p(File.dirname("#{folder}/#{path}"))
    File.binwrite("#{folder}/#{path}", text)
  end

  def read(path) = File.read("#{folder}/#{path}", encoding: "UTF-8")

  def run_in_project(*command, env: {})
    out, err, status = Open3.capture3({ "MT_NO_PLUGINS" => "1", **env }, *command, chdir: folder)
    Outcome.new(out.force_encoding("UTF-8"), err.force_encoding("UTF-8"), status.exitstatus)
  end

  def ruby(*arguments) = run_in_project(RbConfig.ruby, "-I#{Subprocess::ROOT}/lib", *arguments)

  def object_protocol(*arguments, env: {})
    run_in_project(RbConfig.ruby, COMMAND, *arguments, env:)
  end

  LAUNCHERS = {
    rake: 'require "rake"; Rake.application.run',
    rspec: 'require "rspec/core"; RSpec::Core::Runner.invoke',
    cucumber: 'require "cucumber"; require "cucumber/cli/main"; ' \
              "Cucumber::Cli::Main.new(ARGV.dup).execute!",
    parallel_rspec: 'require "parallel_tests"; ParallelTests::CLI.new.run(%w[--type rspec] + ARGV)'
  }.freeze

  # The words that start a runner on this very Ruby, whatever the PATH has.
  def executable(name)
    write("../launchers/#{name}", LAUNCHERS.fetch(name))
    [RbConfig.ruby, "-W0", File.expand_path("../launchers/#{name}", folder)]
  end

  def remove_project
    FileUtils.rm_rf(@scratch_parent) if @scratch_parent
  end
end

RSpec.configure do |config|
  config.include ScratchProject
  config.after { remove_project }
end
