# frozen_string_literal: true

require "json"

RSpec.describe "The text of a disabling comment", :subprocess do
  off = "# object_protocol:disable no_rows"

  # Each file inserts a row. A template is run as a file of Ruby that has its name.
  excusing = {
    "after code" => ["a.rb", "insert #{off}"],
    "after a string with a sign" => ["a.rb", "insert('#', ?#, \"\#{1}\") #{off} -- it's old"],
    "after another comment" => ["a.rb", "insert # rubocop:disable All #{off}"],
    "after the same text in a string" => ["a.rb", "insert('#{off}') #{off}"],
    "after the opening of a heredoc" => ["a.rb", "insert(<<~A) #{off}\n  it's\nA"],
    "after a division" => ["a.rb", "one = 1\ninsert(one /1) #{off} -- a/b", 2],
    "in a heredoc that is evaluated" => ["a.rb", "instance_eval <<~A\n  insert #{off}\nA", 2],
    "in a file that has warnings" => ["a.rb", "insert(a: 1, a: 2) #{off}"],
    "in Latin-1" => ["a.rb", "# coding: iso-8859-1\ninsert('\xE9') #{off} -- \xE9", 2],
    "in Jbuilder" => ["a.json.jbuilder", "json.id insert #{off}"],
    "in a tag of ERB" => ["a.html.erb", "<p>It's <%= insert #{off} %></p>"],
    "in a comment tag of ERB" => ["a.html.erb", "<% if insert %><%#{off} %>\n<% end %>"],
    "in a comment of HTML" => ["a.html.erb", "<%= insert %> <!-- #{off} -->"],
    "in YAML with ERB" => ["a.yml.erb", "id: <%= insert %> #{off}"],
    "in Haml" => ["a.html.haml", "%p#id= insert(\"it's\") #{off} -- \"old\""],
    "in Slim" => ["a.html.slim", "p = insert 'a' #{off} -- it's Ann's"]
  }
  not_excusing = {
    "in double quotes" => ["a.rb", "insert(\"a #{off} -- b\")"],
    "in single quotes" => ["a.rb", "insert('a #{off} -- b') # a comment"],
    "in a string of several lines" => ["a.rb", "\"a\n\#{insert} #{off}\n\"", 2],
    "in a heredoc" => ["a.rb", "<<~A\n  \#{insert} #{off}\nA", 2],
    "in a regexp" => ["a.rb", "insert(/a #{off} -- b/x)"],
    "in a list of words" => ["a.rb", "insert(%w[a #{off} -- b])"],
    "in a symbol" => ["a.rb", "insert(:\"a #{off} -- b\")"],
    "in a string in Latin-1" => ["a.rb", "# coding: iso-8859-1\ninsert('\xE9 #{off} ')", 2],
    "after __END__" => ["a.rb", "__END__\ninsert #{off}", 2],
    "in a string in Jbuilder" => ["a.json.jbuilder", "json.id insert('#{off} ')"],
    "in a string in ERB" =>
      ["a.html.erb", "<%# a %><%= insert('#{off} ') do %>\n<%= yield %><% end %>"],
    "in the text of a page" => ["a.html.erb", "<%= insert %> <code>#{off} </code>"],
    "in a string in Haml" => ["a.html.haml", "%p#id= insert(\"a #{off} \")"],
    "in a string in Slim" => ["a.html.slim", "p = insert 'a #{off} '"]
  }
  cases = excusing.merge(not_excusing)

  before(:context) do
    files = cases.values.each_with_index.to_h { |(name, text), index| ["#{index}#{name}", text] }
    lines = files.keys.zip(cases.values.map { |_, _, line| line || 1 })
    @output, = run_ruby("-w", "app.rb", files: files.merge("app.rb" => <<~RUBY))
      require "json"
      require "object_protocol"
      #{ScratchProject::DB}
      rule = ObjectProtocol.new(:db, name: :no_rows) { anyone.never_sends(:insert).to(db) }
      ObjectProtocol.enforce(rule) { { db: ObjectProtocol.any_instance_of(Db) } }
      notes = #{lines}.map do |path, line|
        ObjectProtocol.unit("one") { eval("Db.new.insert", nil, path, line) }.map(&:notes)
      end
      print JSON.generate(notes)
    RUBY
  end

  # Anything else that was printed, such as a warning, is no JSON.
  define_method(:notes_for) { |kind| JSON.parse(@output).fetch(cases.keys.index(kind)) }

  excusing.each_key do |kind|
    it("excuses #{kind}") { expect(notes_for(kind)).to eq([]) }
  end

  not_excusing.each_key do |kind|
    it "does not excuse #{kind}, and the finding says so" do
      expect(notes_for(kind)).to match([[include("is part of a string or other text")]])
    end
  end
end
