# frozen_string_literal: true

require "cgi"
require_relative "../../spec/fixtures/diagrams"

# Leaves the pictures in tmp/diagrams, to be looked at.
RSpec.describe "The real tools" do
  folder = File.expand_path("../../tmp/diagrams", __dir__)
  diagrams = Diagrams.all
  readable = [
    *Diagrams::HOSTILE_TEXT, "<<", "[]=", "__send__", 'a\nb', '"line\nend", "back\\\\slash"',
    'a "b"; <c>',
    'end; #1 <b>\n%%{x}%% **y**'
  ]

  define_method(:write) do |extension, method|
    FileUtils.mkdir_p(folder)
    diagrams.map do |name, subject|
      "#{folder}/#{name}.#{extension}".tap { |path| File.write(path, subject.public_send(method)) }
    end
  end

  it "Mermaid renders every diagram, with users' text as it was" do
    chromium = ENV.fetch("CHROMIUM") { `sh -c "command -v chromium"`.strip }
    system("node", "#{__dir__}/render.js", chromium, *write("mmd", :to_mermaid), exception: true)
    expect(File.read("#{folder}/hostile.mmd.txt", encoding: "UTF-8")).to include(*readable)
    expect(File.read("#{folder}/irregular.mmd.txt")).to include("more steps not drawn")
  end

  it "PlantUML renders every diagram, with users' text as it was" do
    files = write("puml", :to_plantuml)
    system("plantuml", "-charset", "UTF-8", "-tsvg", "-nometadata", *files, exception: true)
    system("plantuml", "-charset", "UTF-8", "-tpng", *files.first(3), exception: true)
    text = File.read("#{folder}/hostile.svg", encoding: "UTF-8").scan(%r{<text[^>]*>([^<]*)</text>})
      .join("\n")
    expect(CGI.unescapeHTML(text)).to include(*readable)
  end
end
