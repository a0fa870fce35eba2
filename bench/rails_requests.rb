# frozen_string_literal: true

# For each line such as "30 request" on its input, runs that many examples. bench/rails.rb and
# bench/instructions.rb drive it.
require "json"
require "rspec/core"
require "rails_helper"
require_relative "measure"

if ENV["PROTOCOLS"] == "defaults"
  Measure::DEFAULT_RULES.each { |rule| RSpec.configuration.enforce_protocol(rule) }
end

Quiet = Module.new { def deliver = nil }

# No hook of the suite runs here.
WebMock.enable!
$stdout.sync = true
$stdin.each_line do |line|
  count, kind = line.split
  group = RSpec.describe("Orders", type: :request) do
    count.to_i.times do |number|
      it "answers" do
        product = Product.create!(name: "teapot", price: 30, stock: 5)
        # Mails are extended objects, and most suites stub an instance now and then.
        Mail.new.extend(Quiet) if kind == "model" && number.even?
        allow(Mail.new).to receive(:deliver) if kind == "model" && number.odd?
        next if kind == "model"

        if number.even?
          post("/orders", params: { product_id: product.id, email: "buyer@example.com" })
        else
          get("/orders")
        end
        expect(response).to be_successful
      end
    end
  end
  run = -> { group.run || abort(group.examples.filter_map(&:exception).first.full_message) }
  costs = kind == "counted" ? { instructions: Measure.instructions(&run) } : Measure.costs(&run)
  # RSpec and the test adapters keep every example, request and mail.
  RSpec.world.example_groups.clear
  RSpec::ExampleGroups.send(:remove_const, group.name.split("::").last)
  [ActionMailer::Base.deliveries, ActiveJob::Base.queue_adapter.enqueued_jobs].each(&:clear)
  GC.start
  puts JSON.generate(objects: GC.stat(:heap_live_slots), **costs,
                     kilobytes: `ps -o rss= -p #{Process.pid}`.to_i)
end
