# frozen_string_literal: true

require_relative "subjects"

# Every value is saved, and then every one is noted, so that all are interleaved.
class Shop
  def save_then_note(count)
    count.times { |n| @store.save(n) }
    count.times { |n| @store.note(n) }
  end

  def save_and_flush(count) = count.times do |n|
    @store.save(n)
    @store.flush
  end

  def note_in_batches(count) = count.times { |n| @store.batch { @store.note(n) } }
end

class Store
  def batch = yield
end

CASES = {
  "for_each" => [:save_then_note, protocol do
    for_each(:row) { %i[save note].each { |name| shop.sends(name).to(store).with(the(:row)).once } }
  end],
  "for_each, with a message that serves every value" => [:save_and_flush, protocol do
    for_each(:row) do
      shop.sends(:save).to(store).with(the(:row)).once
      shop.sends(:flush).to(store)
    end
  end],
  "during_each" => [:note_in_batches, protocol do
    during_each(shop.sends(:batch).to(store)) { shop.sends(:note).to(store).with(Integer).once }
  end]
}.freeze

plain = protocol do
  %i[save note].each { |name| shop.sends(name).to(store).with(Integer).at_least(:once) }
end
CASES.each do |label, (method, ruled)|
  run = lambda { |checked, sending, count|
    -> { check(checked) { |shop| shop.public_send(sending, count) } }
  }
  pieces = { many: run[ruled, method, 100_000], few: run[ruled, method, 10_000] }
  pieces[:plain] = run[plain, :save_then_note, 100_000]
  times = Measure.interleaved(pieces, rounds: 9)
  puts label
  Measure.ratio("a message, over one of a plain protocol", times[:many] / 200_000,
                times[:plain] / 200_000)
  Measure.ratio("100,000 values or calls over 10,000", times[:many], times[:few])
end
