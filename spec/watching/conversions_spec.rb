# frozen_string_literal: true

RSpec.describe "A proxy that has method_missing and no respond_to_missing?" do
  let(:base) { Class.new }
  let(:klass) { Class.new(base) { def method_missing(name, *) = [1, 2].public_send(name) } } # rubocop:disable Style/MissingRespondToMissing
  let!(:proxy) { klass.new }

  { "by itself" => -> { proxy },
    "by its superclass" => -> { ObjectProtocol.any_instance_of(base) } }.each do |way, bound|
      it "is still converted by Ruby, bound #{way}" do
        expect(ObjectProtocol.record(proxy: instance_exec(&bound)) { [proxy].flatten }.result)
          .to eq([1, 2])
      end
    end

  it "is still converted if it gains method_missing inside the block" do
    execution = ObjectProtocol.record(all: ObjectProtocol.any_instance_of(base)) do
      [Class.new(base) { define_method(:method_missing) { |*| [3] } }.new].flatten
    end
    expect(execution.result).to eq([3])
  end

  it "has respond_to? watched by a live check that names it" do
    protocol = ObjectProtocol.new(:proxy) { anyone.never_sends(:respond_to?).to(proxy) }
      .bind(proxy:)
    expect(protocol.satisfied_by? { proxy.respond_to?(:size) }).to be(false)
  end
end
