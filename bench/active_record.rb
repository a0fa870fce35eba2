# frozen_string_literal: true

require "active_record"
require_relative "peers"

ActiveRecord::Base.establish_connection(adapter: "sqlite3", database: ":memory:")
ActiveRecord::Base.connection.create_table(:records) { |table| table.string :name }

# Its `save` does no work, so that what is timed is the watching of its several hundred methods.
class Record < ActiveRecord::Base
  def save(number) = number
end

peers = ["RSpec spy"]
puts "An ActiveRecord record has #{Record.new.public_methods.size} public methods."
Peers.compare("ActiveRecord, per message, 1,000 messages", messages: 1_000, examples: 10, peers:) { Record.new }
Peers.compare("ActiveRecord, a whole one-message example", messages: 1, examples: 200, peers:) { Record.new }
