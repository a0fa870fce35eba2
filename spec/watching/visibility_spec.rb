# frozen_string_literal: true

RSpec.describe "A method that any line names is watched" do
  let(:authorization) do
    Module.new do
      protected

      def authorize = true
    end
  end

  let(:controller_class) do
    Class.new do
      def dispatch(&) = instance_exec(&)
      def save = nil
    end
  end

  let(:authorizing) do
    protocol = ObjectProtocol.new(:controller) do
      during_each(anyone.sends(:dispatch).to(controller)) do
        anyone.doesnt_send(:save).to(controller)
        anyone.sends(:authorize).to(controller).at_least(0)
      end
    end
    protocol.bind(controller: ObjectProtocol.any_instance_of(controller_class))
  end

  def right_and_wrong(controller)
    [authorizing.satisfied_by? { controller.dispatch { authorize && save } },
     authorizing.satisfied_by? { controller.dispatch { save && authorize } }]
  end

  it "though it is protected, and its line may be skipped" do
    controller_class.include(authorization)
    expect(right_and_wrong(controller_class.new)).to eq([true, false])
  end

  it "though only a subclass has it" do
    subclass = Class.new(controller_class).include(authorization)
    expect(right_and_wrong(subclass.new)).to eq([true, false])
  end

  it "though it is private in one subclass and public in another" do
    others = [Class.new(controller_class) { def authorize = true }]
    subclass = Class.new(controller_class) { private def authorize = true }
    expect([subclass, *others].map { right_and_wrong(_1.new) }).to all(eq([true, false]))
  end

  it "though it is mixed in while the block runs" do
    expect(authorizing).to(be_satisfied_by do
      controller_class.include(authorization).new.dispatch { authorize && save }
    end)
  end

  it "though it is one of several choices" do
    controller = controller_class.include(authorization).new
    protocol = ObjectProtocol.new(:it) do |it|
      one_of do
        anyone.sends(:authorize).to(it)
        anyone.sends(:save).to(it)
      end
    end
    expect(protocol.bind(it: controller)).to be_satisfied_by { controller.dispatch { authorize } }
  end
end
