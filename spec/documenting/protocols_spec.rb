# frozen_string_literal: true

require_relative "../fixtures/diagrams"

RSpec.describe "A protocol as documentation" do
  fixtures = File.expand_path("../fixtures", __dir__)

  it "is written as the source that defines it" do
    written = File.read("#{fixtures}/diagrams.rb")[/ObjectProtocol.new\(:shop.*?^  end/m]
      .gsub(/^  /, "")
    expect(Diagrams::EVERY_FORM.to_s).to eq(written)
  end

  it "is written so with variables and rules too" do
    written = File.read("#{fixtures}/diagrams.rb")[/ObjectProtocol.new\(:till.*?^  end/m]
      .gsub(/^  /, "")
    expect(Diagrams::EVERY_RULE.to_s).to eq(written)
  end

  it "is valid source whatever its names and text" do
    expect(eval(Diagrams::HOSTILE.to_s).to_mermaid).to eq(Diagrams::HOSTILE.to_mermaid) # rubocop:disable Security/Eval
  end

  { to_mermaid: "mmd", to_plantuml: "puml" }.to_a
    .product(%w[form rule]) do |(method, extension), kind|
      it "draws every #{kind} with #{method}" do
        expect(Diagrams.const_get("EVERY_#{kind.upcase}").public_send(method))
          .to eq(File.read("#{fixtures}/every_#{kind}.#{extension}"))
      end
    end

  it "keeps users' text as text" do
    expect(Diagrams::HOSTILE.to_mermaid).to include("participant p1 as end\n",
                                                    "p1->>p2: #60;#60;\n",
                                                    'say("#35;#60;Foo#62;#59; a")')
    expect(Diagrams::HOSTILE.to_plantuml)
      .to include(%(participant "title" as p2\n), "p1 -> p2 : <U+005B><U+005D><U+003D>\n")
    expect(Diagrams::HOSTILE.to_plantuml.scan("@enduml").size).to eq(1)
  end

  it "shows no object's address" do
    values = [Object.new, -> {}, Class.new, Class.new.new, Mutex.new, 1.method(:+),
              Struct.new(:held).new(Object.new), equal(Object.new)]
    protocol = ObjectProtocol.new(:a) { values.each { |value| a.sends(:x).to(a).with(value) } }
    expect([protocol.to_s, protocol.to_mermaid]).not_to include(/0x\h+/)
  end

  it "stays within what Mermaid accepts", :heavy do
    diagram = Diagrams.irregular.to_mermaid
    expect(diagram).to have_attributes(size: be < 50_000).and include("more steps not drawn")
    expect(diagram.scan(/^ *loop /).size).to eq(diagram.scan(/^ *end$/).size)
  end
end
