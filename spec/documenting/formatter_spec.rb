# frozen_string_literal: true

RSpec.describe "The documentation formatter", :subprocess do
  suite = <<~'RUBY'
    require "object_protocol/rspec"
    module Lists
      Pushing = ObjectProtocol.new(:list) { anyone.sends(:push).to(list) }
      Titled = ObjectProtocol.new(:list, title: "1. <b>*Pop*</b>\n# `x`") { anyone.sends(:pop).to(list) }
      Unused = ObjectProtocol.new(:list) { anyone.sends(:shift).to(list) }
    end
    RSpec.describe "A list" do
      let(:local) { ObjectProtocol.new(:list) { anyone.sends(:clear).to(list) }.bind(list: []) }
      it("pushes") { expect(Lists::Pushing.bound_to(list: [])).to be_satisfied_by { list.push(1) } }
      it("fails [here](x)") { expect(Lists::Pushing.bound_to(list: [])).to be_satisfied_by {} }
      it("does not pop") { expect(Lists::Titled).not_to be_satisfied_by(ObjectProtocol.record(list: []) {}) }
      %w[once again].each { |time| it("clears #{time}") { local.satisfied_by? { list.clear } } }
      it("checks nothing") {}
    end
  RUBY

  def diagram(name, title = nil)
    lines = [*(title && "title #{title}"), "actor p0 as anyone", "participant p1 as list",
             "p0->>p1: #{name}"]
    "```mermaid\nsequenceDiagram\n  #{lines.join("\n  ")}\n```"
  end

  it "writes one page, the same in any order of examples" do
    pages = [1, 2, 3].map do |seed|
      run_rspec(suite, "--format", "ObjectProtocol::DocumentationFormatter", "--seed", seed.to_s)
        .first
    end
    expect(pages).to all(eq(<<~MARKDOWN))
      # Protocols

      ## 1\\. \\<b\\>\\*Pop\\*\\</b\\>\\\\n\\# \\`x\\`

      #{diagram("pop", "1. #60;b#62;*Pop*#60;/b#62;\\n#35; #96;x#96;")}

      Checked by:

      - A list does not pop: **passed, by not satisfying it**

      ## Lists::Pushing

      #{diagram("push")}

      Checked by:

      - A list fails \\[here\\](x): **failed**
      - A list pushes: **passed**

      ## Protocol of list

      #{diagram("clear")}

      Checked by:

      - A list clears again: **passed**
      - A list clears once: **passed**
    MARKDOWN
  end

  it "does not say that every branch has passed" do
    page, = run_rspec(<<~RUBY, "--format", "ObjectProtocol::DocumentationFormatter")
      require "object_protocol/rspec"
      Taking = ObjectProtocol.new(:list) do
        one_of { %i[pop shift].each { |name| anyone.sends(name).to(list) } }
      end
      RSpec.describe "A list" do
        it("pops") { expect(Taking.bound_to(list: [])).to be_satisfied_by { list.pop } }
      end
    RUBY
    expect(page).to include("- A list pops: **passed, by one of its paths**")
    expect(page).to end_with("**Not taken** by any of these:\n\n- anyone.sends(:shift).to(list)\n")
  end
end
