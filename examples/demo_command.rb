# frozen_string_literal: true

# Runs the command on a copy of the example shop that has never heard of the gem, and plants bugs.
require "fileutils"
require "tmpdir"

RSPEC = [RbConfig.ruby, "-W0", "-e", 'require "rspec/core"; RSpec::Core::Runner.invoke',
         "--"].freeze
COMMAND = [RbConfig.ruby, File.expand_path("../exe/object_protocol", __dir__)].freeze

def edit(path, before, after) = File.write(path, File.read(path).sub(before, after))

def check(*options, status:)
  puts "", "$ object_protocol check #{[*options, "rspec"].join(" ")}"
  system(*COMMAND, "check", *options, *RSPEC, "spec")
  abort "The status should have been #{status}." unless Process.last_status.exitstatus == status
end

def show_a_repeated_query
  puts "== An N+1, with its exact fix"
  controller = "app/controllers/orders_controller.rb"
  edit(controller, "Order.includes(:product).to_a", "Order.order(:id)")
  check(status: 1)

  puts "", "With that includes on that line:"
  edit(controller, "Order.order(:id)", "Order.order(:id).includes(:product)")
  check(status: 0)
end

def show_a_rule
  rule = "rules/models_send_no_mail.rb"
  puts "", "== A rule of one's own", "", File.read(rule)[/^ObjectProtocol.*/m]
  mailing = "def send_receipt = ReceiptMailer.receipt(self).deliver_now"
  edit("app/models/order.rb", /^end/, "  #{mailing}\nend")
  edit("app/services/checkout.rb", "ReceiptMailer.receipt(order).deliver_now", "order.send_receipt")
  check("--require", rule, status: 1)
end

$stdout.sync = true
Dir.mktmpdir do |folder|
  FileUtils.cp_r(["#{__dir__}/shop/.", "#{__dir__}/rules"], folder)
  Dir.chdir(folder) do
    FileUtils.rm_r(%w[spec/bugs spec/protocols spec/requests/payment_spec.rb
                      spec/requests/reading_spec.rb])
    helper = File.readlines("spec/rails_helper.rb").grep_v(/object_?protocol/i)
    File.write("spec/rails_helper.rb", helper.join)
    show_a_repeated_query
    show_a_rule
  end
end
