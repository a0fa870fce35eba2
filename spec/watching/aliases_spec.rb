# frozen_string_literal: true

RSpec.describe "An alias on a participant" do
  let(:base) { Class.new { def trail = [:base] } }
  let(:klass) { Class.new(base) { def trail = [:sub, *super] } }
  let(:object) { klass.new }

  def on_object(code) = object.singleton_class.class_eval(code, __FILE__, __LINE__)

  it "can replace one watched method by another, with the keyword" do
    def object.other = :other
    execution = ObjectProtocol.record(object:) { on_object("alias trail other") || object.trail }
    expect([execution.result, object.trail]).to eq(%i[other other])
  end

  it "can give an inherited method its own name, with the keyword" do
    ObjectProtocol.record(all: ObjectProtocol.any_instance_of(klass)) do
      on_object("alias trail trail")
    end
    expect(object.singleton_method(:trail).source_location)
      .to eq(klass.instance_method(:trail).source_location)
  end

  it "keeps the place of its super, once a stub has aliased it away and back" do
    on_object("alias_method :saved, :trail; def trail = nil; undef trail; alias_method :trail, " \
              ":saved")
    ObjectProtocol.record(object:) { nil }
    expect(object.trail).to eq(%i[sub base])
  end
end
