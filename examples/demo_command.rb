# frozen_string_literal: true

# Runs the command on a copy of the example shop that has never heard of the gem, and has a bug.
require "fileutils"
require "tmpdir"

Dir.mktmpdir do |folder|
  FileUtils.cp_r("#{__dir__}/shop/.", folder)
  Dir.chdir(folder) do
    FileUtils.rm_r(%w[spec/bugs spec/protocols spec/requests/payment_spec.rb
                      spec/requests/reading_spec.rb])
    helper = File.readlines("spec/rails_helper.rb").grep_v(/object_?protocol/i)
    File.write("spec/rails_helper.rb", helper.join)
    order = File.read("app/models/order.rb").sub("after_create_commit", "after_create")
    File.write("app/models/order.rb", order)

    puts "$ object_protocol check rspec"
    rspec = [RbConfig.ruby, "-W0", "-e", 'require "rspec/core"; RSpec::Core::Runner.invoke', "--"]
    command = [RbConfig.ruby, File.expand_path("../exe/object_protocol", __dir__)]
    system(*command, "check", *rspec, "spec")
    abort "The command has missed the bug." unless Process.last_status.exitstatus == 1
  end
end
