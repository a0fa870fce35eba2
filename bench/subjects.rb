# frozen_string_literal: true

require "object_protocol"
require_relative "measure"

# The receiver in every benchmark.
class Store
  def save(number) = number
  def flush = nil
  def note(_text) = nil
end

# The sender.
class Shop
  def initialize(store) = @store = store
  def sell(count) = count.times { @store.save(1) }
  def sell_one = @store.save(1)
  def close(count) = count.times { @store.flush }
  def close_natively(count) = Array.new(count, @store).each(&:flush)
  def write(count) = count.times { @store.note(+"a line of text") }
  def save_all(values) = values.each { |value| @store.save(value) }
end

# Checks a protocol of a new shop and store, and makes sure of the verdict.
def check(protocol, wanted: true, depth: 0, store: Store.new)
  shop = Shop.new(store)
  verdict = protocol.bind(shop:, store:).satisfied_by? { Measure.deep(depth) { yield shop } }
  raise "the benchmark's protocol gave the wrong verdict" unless verdict == wanted
end

def protocol(&) = ObjectProtocol.new(:shop, :store, &)
