# frozen_string_literal: true

RSpec.describe "A negative that no call could break is refused:" do
  let(:list) { [] }
  let(:proxy) { Class.new(BasicObject) { def method_missing(*) = nil }.new } # rubocop:disable Style/MissingRespondToMissing

  def be_refused(text) = raise_error(ObjectProtocol::BindingError, text)

  {
    "an_instance_of" => -> { an_instance_of(String) }, "anything" => -> { anything },
    "a composable matcher" => -> { be_a(String) }, "a lambda" => -> { ->(_) { true } }
  }.each do |kind, sender|
    it "#{kind} as the sender of send_to" do
      expect { expect { list.push(1) }.not_to send_to(list, :push).from(instance_exec(&sender)) }
        .to be_refused(/is a pattern.*any_instance_of/)
    end
  end

  it "a matcher as the sender of at_most" do
    expect { expect { list.push(1) }.to send_to(list, :push).from(anything).at_most(0) }
      .to be_refused(/is a pattern/)
  end

  it "a matcher that is bound to a protocol's sender" do
    protocol = ObjectProtocol.new(:a, :b) { a.never_sends(:push).to(b) }
    expect { protocol.bind(a: an_instance_of(String), b: list) }.to be_refused(/is a pattern/)
  end

  it "method_missing" do
    expect { expect { proxy.shout }.not_to send_to(proxy, :method_missing) }
      .to be_refused(/keeps the name that it was sent with/)
  end

  it "method_missing in a protocol" do
    protocol = ObjectProtocol.new(:b) { anyone.never_sends(:method_missing).to(b) }
    expect { protocol.bind(b: proxy) }.to be_refused(/keeps the name/)
  end

  it "a hook such as singleton_method_added, on an object that answers anything" do
    expect { expect { proxy.shout }.not_to send_to(proxy, :singleton_method_added) }
      .to be_refused(/could never fail/)
  end
end
