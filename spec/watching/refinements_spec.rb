# frozen_string_literal: true

module Refined
  class Item
    def price = 100
    def name = "item"
    def countdown(_from) = :unrefined
  end

  module Taxed
    refine Item do
      def price = super + 20
      def countdown(from) = from.zero? ? :refined : countdown(from - 1)
    end
  end

  using Taxed

  def self.directly(item) = item.price
  def self.by_send(item) = item.send(:price)
  def self.by_public_send(item) = item.public_send(:price)
  def self.by_symbol(item) = [item].map(&:price).first
  def self.by_then(item) = item.then(&:price)
  def self.counting(item) = item.countdown(2)
  def self.unrefined(item) = item.name
end

RSpec.describe "Under a refinement" do
  let(:item) { Refined::Item.new }

  ways = %i[directly by_send by_public_send by_symbol by_then]

  ways.product(%i[object any_instance]) do |way, binding|
    describe "a call #{way.to_s.tr("_", " ")}, with the #{binding.to_s.tr("_", " ")} bound," do
      let(:execution) do
        bound = binding == :object ? item : ObjectProtocol.any_instance_of(Refined::Item)
        ObjectProtocol.record(bound:) { Refined.__send__(way, item) }
      end

      it("gives the refined value") { expect(execution.result).to eq(120) }
      it("is no message, and nor is its super") { expect(execution).not_to have_message(:price) }
    end
  end

  it "a refined method that calls itself stays refined" do
    expect(ObjectProtocol.record(item:) { Refined.counting(item) }.result).to eq(:refined)
  end

  it "the same holds for an instance of a subclass" do
    subclass = Class.new(Refined::Item)
    expect(ObjectProtocol.record(all: ObjectProtocol.any_instance_of(subclass)) do
      Refined.directly(subclass.new)
    end.result).to eq(120)
  end

  it "a method that is not refined is still a message" do
    expect(names_received(item) { Refined.unrefined(item) }).to eq([:name])
  end
end
