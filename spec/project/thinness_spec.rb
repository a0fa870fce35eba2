# frozen_string_literal: true

# The extension does the work of a check that passes. This counts calls, and so needs no clock.
RSpec.describe "A passing check runs at most 60 of the gem's Ruby methods and blocks", :heavy do
  saving = ObjectProtocol.new(:shop, :store) { shop.sends(:insert).to(store).with(1).once }
  keeping = ObjectProtocol.new(:shop, :store) do
    shop.sends(:insert).to(store)
    anyone.never_sends(:rollback).to(store)
  end
  strict = ObjectProtocol.new(:shop, :store) do
    shop.sends(:insert).to(store)
    no_other_messages
  end

  let(:actor) { Actor.new }
  let(:target) { Target.new }
  let(:work) { proc { actor.act(target) { |it| it.insert(1) } } }

  def calls_once_warm(&check)
    library = File.join(Subprocess::ROOT, "lib")
    count = 0
    trace = TracePoint.new(:call, :b_call) { |event| count += 1 if event.path.start_with?(library) }
    2.times(&check)
    trace.enable(&check)
    count
  end

  before { ObjectProtocol.on_potential_false_positives = :raise }

  {
    "with send_to" => proc { expect(&work).to send_to(target, :insert).with(1) },
    "with a sender" => proc { expect(&work).to send_to(target, :insert).from(actor).once },
    "with a stub and only" =>
      proc { expect(&work).to send_to(target, :insert).with(1).stubbed(2).only },
    "with a stub that is called often" =>
      proc { expect { 99.times(&work) }.to send_to(target, :insert).exactly(99).stubbed { 2 } },
    "with a stub, under not_to" =>
      proc { expect(&work).not_to send_to(target, :rollback).stubbed },
    "with a stub on a bare double" => proc do
      bare = instance_double(Target)
      expect { bare.insert(1) }.to send_to(bare, :insert).with(1).stubbed(2).only
    end,
    "under not_to" => proc { expect(&work).not_to send_to(target, :rollback) },
    "under not_to, for a class" => proc { expect(&work).not_to send_to(Target, :allocate) },
    "under not_to, with other arguments" =>
      proc { expect(&work).not_to send_to(target, :insert).with(2) },
    "with a protocol" =>
      proc { expect(saving.bound_to(shop: actor, store: target)).to be_satisfied_by(&work) },
    "with a protocol that has a negative" =>
      proc { expect(keeping.bound_to(shop: actor, store: target)).to be_satisfied_by(&work) },
    "with a strict protocol" =>
      proc { expect(strict.bound_to(shop: actor, store: target)).to be_satisfied_by(&work) },
    "with a protocol under not_to" =>
      proc { expect(saving.bound_to(shop: actor, store: target)).not_to(be_satisfied_by { nil }) }
  }.each do |kind, check|
    it(kind) { expect(calls_once_warm { instance_exec(&check) }).to be <= 60 }
  end
end
