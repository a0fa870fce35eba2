# frozen_string_literal: true

# A page's Ruby blocks run as one file; a block with a title begins a file of that name. A line that
# ends in `# => value` is an assertion, and an `[.output]` block must be part of what was printed.
# A block under `// from path` is not run here: it must be part of that file, which the suite runs.
RSpec.describe "The manual", :subprocess do
  root = Subprocess::ROOT
  read = ->(path) { File.read("#{root}/#{path}", encoding: "UTF-8") }

  def files_of(page)
    blocks = page.gsub(%r{^// from .*\n\[source,ruby\]}, "")
      .scan(/^(?:\.(\S+\.rb)\n)?\[source,ruby\]\n----\n(.*?)^----$/m)
    blocks.slice_before(&:first).to_h do |same|
      source = same.map(&:last).join("\n").gsub(/^( *)(\S.*?) +# => (.*)$/) do
        indent, code, value = Regexp.last_match.captures
        "#{indent}(#{code}).then { |value| raise(\"\#{value.inspect} on line \#{__LINE__}\") " \
          "unless value == (#{value}) }"
      end
      [same.first.first || "example.rb", source]
    end
  end

  def strictly = 'require "object_protocol"; ObjectProtocol.on_potential_false_positives = :raise'

  def unindented(text) = text.gsub(/^ +/, "")

  pages = Dir.glob(["*.adoc", "docs/*.adoc"], base: root)

  quote = %r{^// from (\S+)\n\[source,ruby\]\n----\n(.*?)^----$}m

  pages.flat_map { |path| read[path].scan(quote) }.uniq.each do |path, text|
    it("quotes #{path} as it is") { expect(unindented(read[path])).to include(unindented(text)) }
  end

  pages.select { |path| read[path].include?("[source,ruby]") }.each do |path|
    it "has examples that run, and print what it says, in #{path}" do
      files = files_of(read[path])
      outputs = read[path].scan(/^\[\.output\]\n----\n(.*?)^----$/m).flatten
      printed = files.keys.map do |name|
        script = name.end_with?("_spec.rb") ? [*Subprocess::RSPEC, name] : [name]
        output, status = run_ruby("-r./strictly", *script,
                                  files: { **files, "strictly.rb" => strictly },
                                  env: { "MT_NO_PLUGINS" => "1" })
        failures = outputs.grep(/^ *expected\b/).size
        fails_as_shown = output.match?(/^\d+ examples?, #{failures} failures?$/)
        expect(status.success? || fails_as_shown).to be(true), output
        output
      end
      outputs.each { |output| expect(unindented(printed.join)).to include(unindented(output)) }
    end
  end

  it "has a current page of protocols; `rake docs` writes it", :rails do
    output, = run_ruby(*Subprocess::RSPEC, *Dir["#{root}/examples/*_spec.rb"], "--format",
                       "ObjectProtocol::DocumentationFormatter")
    expect(output).to eq(read["docs/protocols.md"])
  end

  it "has a current list of the ready-made rules; `rake docs` writes it" do
    output, = run_ruby("-r#{root}/rakelib/rule_list", "-e", "print RuleList")
    expect(read["docs/ready_made_rules.adoc"]).to eq(output)
  end

  it "shows what the command really prints for the demo", :rails do
    output, = Open3.capture2e(RbConfig.ruby, "#{root}/examples/demo_command.rb")
    %w[README.adoc docs/writing_rules.adoc].each do |path|
      expect(output).to include(read[path][/^\$ object_protocol check.*?\n\.\.\.\n(.*?)^----$/m, 1])
    end
  end

  it "has a spec for each limit of watching" do
    expect(read["docs/limits.adoc"].scan(/^=== (.*)/).flatten)
      .to eq(read["spec/watching/limits_spec.rb"].scan(/^  it "(.*?)"/).flatten)
  end
end
