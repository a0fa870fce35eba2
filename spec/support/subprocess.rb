# frozen_string_literal: true

require "fileutils"
require "open3"
require "tmpdir"

module Subprocess
  ROOT = File.expand_path("../..", __dir__)
  RSPEC = ["-e", 'require "rspec/core"; RSpec::Core::Runner.invoke', "--"].freeze

  # Runs Ruby in a new folder that holds the files. Returns all that it printed, and its status.
  def run_ruby(*arguments, files: {}, env: {})
    Dir.mktmpdir do |folder|
      files.each { |name, text| File.write(File.join(folder, name), text) }
      command = [RbConfig.ruby, "-I", File.join(ROOT, "lib"), *arguments]
      output, status = Open3.capture2e({ "NO_COLOR" => nil, **env }, *command, chdir: folder)
      [output.force_encoding("UTF-8").gsub(File.realpath(folder), "."), status]
    end
  end

  def run_rspec(source, *options, env: {})
    run_ruby(*RSPEC, "a_spec.rb", "--order", "defined", *options,
             files: { "a_spec.rb" => source }, env:)
  end
end

RSpec.configure { |config| config.include Subprocess }
