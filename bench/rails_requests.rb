# frozen_string_literal: true

# For each line such as "30 request" on its input, runs that many examples. bench/rails.rb drives
# it.
require "json"
require "rspec/core"
require "rails_helper"
require_relative "measure"

# No hook of the suite runs here.
WebMock.enable!
$stdout.sync = true
$stdin.each_line do |line|
  count, kind = line.split
  group = RSpec.describe("Orders", type: :request) do
    count.to_i.times do |number|
      it "answers" do
        product = Product.create!(name: "teapot", price: 30, stock: 5)
        next if kind == "model"

        if number.even?
          post("/orders",
               params: { product_id: product.id, email: "buyer@example.com" })
        else
          get("/orders")
        end
        expect(response).to be_successful
      end
    end
  end
  seconds = Measure.seconds do
    group.run || abort(group.examples.filter_map(&:exception).first.full_message)
  end
  # RSpec and the test adapters keep every example, request and mail.
  RSpec.world.example_groups.clear
  RSpec::ExampleGroups.send(:remove_const, group.name.split("::").last)
  [ActionMailer::Base.deliveries, ActiveJob::Base.queue_adapter.enqueued_jobs].each(&:clear)
  GC.start
  puts JSON.generate(seconds:, objects: GC.stat(:heap_live_slots),
                     kilobytes: `ps -o rss= -p #{Process.pid}`.to_i)
end
