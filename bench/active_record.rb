# frozen_string_literal: true

require "active_record"
require_relative "peers"

ActiveRecord::Base.establish_connection(adapter: "sqlite3", database: ":memory:")
ActiveRecord::Base.connection.create_table(:records) { |table| table.string :name }

# Its `save` does no work, so that what is timed is the watching of its several hundred methods.
class Record < ActiveRecord::Base
  def save(number) = number
end

puts "An ActiveRecord record has #{Record.new.public_methods.size} public methods."
heading = "ActiveRecord, per message, 1,000 messages"
Peers.compare(heading, messages: 1_000, examples: 10, peers: ["RSpec spy"]) { Record.new }

puts "Watching one record, over one create!"
define = -> { ObjectProtocol.new(:record) { anyone.sends(:save).to(record) } }
saving = define.call
records = Array.new(200) { Record.create!(name: "a") }
times = Measure.interleaved(
  {
    create: -> { 200.times { Record.create!(name: "a") } },
    "a live check" => lambda {
      records.each { |one| saving.bound_to(record: one).satisfied_by? { one.save(1) } }
    },
    "the same, with the protocol defined anew" => lambda {
      records.each { |one| define.call.bind(record: one).satisfied_by? { one.save(1) } }
    },
    "record" => -> { records.each { |one| ObjectProtocol.record(record: one) { one.save(1) } } }
  }
)
times.except(:create).each do |label, seconds|
  Measure.ratio(label, seconds / 200, times[:create] / 200)
end
