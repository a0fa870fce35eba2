# frozen_string_literal: true

require "connection_pool"
require "object_protocol/rspec"

class Connection
  def query(_sql) = Thread.pass
end

# Each rule keeps to its own thread, so it does not matter how the threads take turns.
Borrowing = ObjectProtocol.new(:pool, :connection, title: "Borrowing a connection") do
  during_each(anyone.sends(:with).to(pool)) do
    pool.sends(:checkout).to(pool).returning(the(connection))
    anyone.sends(:query).to(the(connection)).at_least(0)
    pool.sends(:checkin).to(pool)
  end
  outside(anyone.sends(:with).to(pool)) { anyone.never_sends(:query).to(connection) }
end

RSpec.describe ConnectionPool do
  let(:pool) { ConnectionPool.new(size: 2) { Connection.new } }
  let(:borrowing) do
    Borrowing.bound_to(pool:, connection: ObjectProtocol.any_instance_of(Connection))
  end

  def on_four_threads(&) = Array.new(4) { Thread.new { 5.times(&) } }.each(&:join)

  it "uses a connection only between its checkout and its checkin" do
    expect(borrowing).to be_satisfied_by {
      on_four_threads { pool.with { |one| one.query("SELECT 1") } }
    }
  end

  it "catches a connection that is used after its checkin" do
    expect(borrowing).not_to be_satisfied_by {
      on_four_threads { pool.with(&:itself).query("SELECT 1") }
    }
  end

  it "catches one that is used while another is checked out" do
    kept = Connection.new

    expect(borrowing).not_to be_satisfied_by {
      on_four_threads { pool.with { kept.query("SELECT 1") } }
    }
  end
end
