# frozen_string_literal: true

require "active_record"
require "object_protocol/rspec"

# A small shop on ActiveRecord, and the rules that its checkout must keep.
module Shop
  Declined = Class.new(StandardError)

  class Item < ActiveRecord::Base
    establish_connection(adapter: "sqlite3", database: ":memory:")
    connection.create_table(:items) { |table| table.integer :price }
  end

  class Gateway
    def charge(amount:) = amount > 100 ? raise(Declined) : "receipt"
    def refund(_receipt) = nil
  end

  class Mailer
    def deliver(_receipt) = nil
  end

  Till = Struct.new(:gateway, :mailer) do
    def check_out(prices)
      Item.transaction { prices.each { |price| Item.new(price:).save! } }
      mailer.deliver(gateway.charge(amount: prices.sum))
    rescue Declined
      nil
    end
  end

  Checkout = ObjectProtocol.new(:till, :items, :item, :gateway, :mailer, title: "Checkout") do
    till.sends(:transaction).to(items).with_block.during do
      till.sends(:save!).to(item).at_least(:once)
      till.doesnt_send(:deliver).to(mailer)
    end
    one_of do
      till.sends(:charge).to(gateway).with(amount: be > 0).returning(String)
      till.sends(:charge).to(gateway).raising(Declined)
    end
    optionally { till.sends(:deliver).to(mailer) }
    anyone.never_sends(:refund).to(gateway)
  end
end

RSpec.describe Shop::Till do
  let(:till) { described_class.new(Shop::Gateway.new, Shop::Mailer.new) }
  let(:checkout) do
    item = ObjectProtocol.any_instance_of(Shop::Item)
    Shop::Checkout.bound_to(till:, items: Shop::Item, item:, gateway: till.gateway,
                            mailer: till.mailer)
  end

  it "saves every item inside the transaction, and mails only after it" do
    expect(checkout).to be_satisfied_by { till.check_out([10, 20]) }
  end

  it "keeps to the protocol when the card is declined" do
    expect(checkout).to be_satisfied_by { till.check_out([500]) }
  end
end
