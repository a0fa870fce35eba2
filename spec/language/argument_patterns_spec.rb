# frozen_string_literal: true

RSpec.describe "Without RSpec,", :subprocess do
  # Each is what `with` is given, the arguments that are sent, and whether they fit.
  cases = [
    ["any_args", "", true], ["1, any_args", "1, 2, 3", true], ["1, any_args", "2", false],
    ["anything", "nil", true], ["anything", "", false], ["[anything, 2]", "[1, 2]", true],
    ["hash_including(a: 1)", "a: 1, b: 2", true], ["hash_including(a: 1)", "a: 2", false],
    ["hash_including(:a)", "a: nil", true], ["hash_including(a: nil)", "b: 1", false],
    ["hash_including(a: [Integer])", "a: [1]", true], ["hash_including(:a)", "[:a]", false],
    ["hash_including(a: the(:x)), the(:x)", "{ a: 1 }, 1", true],
    ["hash_including(a: the(:x)), the(:x)", "{ a: 1 }, 2", false]
  ]

  before(:context) do
    checks = cases.map do |pattern, arguments, _|
      "p ObjectProtocol.new(:b) { anyone.sends(:x).to(b).with(#{pattern}) }" \
        ".bind(b:).satisfied_by? { b.x(#{arguments}) }"
    end
    output, = run_ruby("-robject_protocol", "-e", <<~RUBY)
      b = Class.new { def x(*) = nil }.new
      #{checks.join("\n").gsub("ObjectProtocol.new(:b) {", "ObjectProtocol.new(:b) { |b|")}
      puts ObjectProtocol.new(:c) { anyone.sends(:x).to(c).with(hash_including(a: anything), any_args) }
    RUBY
    @lines = output.lines(chomp: true)
  end

  cases.each_with_index do |(pattern, arguments, fits), index|
    it "with(#{pattern}) #{fits ? "fits" : "does not fit"} (#{arguments})" do
      expect(@lines[index]).to eq(fits.to_s)
    end
  end

  it "the patterns are printed as they were written" do
    expect(@lines).to include(end_with(".with(hash_including(a: anything), any_args)"))
  end
end
