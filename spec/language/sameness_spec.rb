# frozen_string_literal: true

RSpec.describe "for_each" do
  let(:order_class) do
    Class.new do
      attr_reader :id

      def initialize(id) = @id = id
      def eql?(other) = id == other.id
      def hash = id.hash
      def seal(*) = nil
    end
  end

  it "takes a participant that is found again for one, if its class has an eql?" do
    protocol = ObjectProtocol.new(:order) { for_each(order) { anyone.sends(:seal).to(order).once } }
    protocol.bind(order: ObjectProtocol.any_instance_of(order_class))
    verdicts = [[1, 1], [1, 2]].map do |ids|
      protocol.satisfied_by? { ids.each { |id| order_class.new(id).seal } }
    end
    expect(verdicts).to eq([false, true])
  end

  { "9000000000000000000" => :to_i, "1e200" => :to_f, "1/3" => :to_r }.each do |text, conversion|
    it "takes #{text} twice for one value" do
      target = order_class.new(1)
      protocol = ObjectProtocol.new(:order) do
        for_each(:id) { anyone.sends(:seal).to(order).with(the(:id)).once }
      end
      expect(protocol.bind(order: target))
        .not_to(be_satisfied_by { 2.times { target.seal(text.public_send(conversion)) } })
    end
  end

  it "leaves the collector on, whenever an interruption raises", :subprocess do
    output, = run_ruby("-robject_protocol", "-e", <<~RUBY)
      protocol = ObjectProtocol.new(:list) { for_each(:x) { anyone.sends(:push).to(list).with(the(:x)) } }
      list = []
      protocol.bind(list:)
      TracePoint.new(:c_call) { |call| raise IOError if call.method_id == :compare_by_identity }.enable do
        protocol.satisfied_by? { list.push(1) }
      rescue IOError
        print "raised "
      end
      print GC.enable
    RUBY
    expect(output).to eq("raised false")
  end
end
