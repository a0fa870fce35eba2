# frozen_string_literal: true

require "connection_pool"

RSpec.describe "A connection pool under threads" do
  it "lends a connection for every query, and takes each back" do
    connection_class = Class.new { def query(number) = Thread.pass || number }
    pool = ConnectionPool.new(size: 2, timeout: 30) { connection_class.new }
    protocol = ObjectProtocol.new(:pool, :connection) do |one, connection|
      in_parallel do
        8.times do |number|
          anyone.sends(:with).to(one).during do
            one.sends(:checkout).to(one).returning(connection)
            anyone.sends(:query).to(connection).with(number).once
            one.sends(:checkin).to(one)
          end
        end
      end
    end
    protocol.bind(pool:, connection: ObjectProtocol.any_instance_of(connection_class))
    results = nil
    query_all = lambda { |numbers|
      results = numbers.map { |number| Thread.new { pool.with { |lent| lent.query(number) } } }
        .map(&:value)
    }
    expect(protocol).to be_satisfied_by { query_all[0...8] }
    expect([results, pool.available]).to eq([[*0...8], 2])
    expect(protocol).not_to be_satisfied_by { query_all[1..8] }
  end
end
