# frozen_string_literal: true

# A page's Ruby blocks run as one file; a block with a title begins a file of that name. A line that
# ends in `# => value` is an assertion, and an `[.output]` block must be part of what was printed.
RSpec.describe "The manual", :subprocess do
  root = Subprocess::ROOT
  read = ->(path) { File.read("#{root}/#{path}", encoding: "UTF-8") }

  def files_of(page)
    blocks = page.scan(/^(?:\.(\S+\.rb)\n)?\[source,ruby\]\n----\n(.*?)^----$/m)
    blocks.slice_before(&:first).to_h do |same|
      source = same.map(&:last).join("\n").gsub(/^( *)(\S.*?) +# => (.*)$/) do
        indent, code, value = Regexp.last_match.captures
        "#{indent}(#{code}).then { |value| raise(\"\#{value.inspect} on line \#{__LINE__}\") unless value == (#{value}) }"
      end
      [same.first.first || "example.rb", source]
    end
  end

  def unindented(text) = text.gsub(/^ +/, "")

  Dir.glob(["README.adoc", "docs/*.adoc"], base: root).select { |path| read[path].include?("[source,ruby]") }.each do |path|
    it "has examples that run, and print what it says, in #{path}" do
      files = files_of(read[path])
      outputs = read[path].scan(/^\[\.output\]\n----\n(.*?)^----$/m).flatten
      printed = files.keys.map do |name|
        output, status = run_ruby(*(Subprocess::RSPEC if name.end_with?("_spec.rb")), name, files:)
        expect(status.success? || output.match?(/^\d+ examples?, #{outputs.grep(/\Aexpected/).size} failures?$/)).to be(true), output
        output
      end
      outputs.each { |output| expect(unindented(printed.join)).to include(unindented(output)) }
    end
  end

  it "has a current page of protocols; `rake docs` writes it" do
    output, = run_ruby(*Subprocess::RSPEC, *Dir["#{root}/examples/*_spec.rb"], "--format", "ObjectProtocol::DocumentationFormatter")
    expect(output).to eq(read["docs/protocols.md"])
  end

  it "shows one of that page's diagrams in the README" do
    expect(read["docs/protocols.md"]).to include(read["README.adoc"][/^\[source,mermaid\]\n----\n(.*?)^----$/m, 1])
  end

  it "has a spec for each limit of watching" do
    expect(read["docs/limits.adoc"].scan(/^== (.*)/).flatten).to eq(read["spec/watching/limits_spec.rb"].scan(/^  it "(.*?)"/).flatten)
  end
end
