# frozen_string_literal: true

RSpec.describe "With every finding in the todo file,", :rails, :slow, :subprocess do
  include Lending

  each_author = "Book.all.map { |book| book.author }"
  counting = "[1, 2, 3].map { |id| Author.where(id:).count }"
  broadcast = "Book.transaction { ActionCable.server.broadcast(book.to_gid_param, 1) }"

  # Each file has its own change. A line must be in one file alone, or it could not be followed.
  define_method(:write_first_commit) do
    write_lending
    write("app/cable.rb", <<~RUBY)
      require "action_cable"
      require "globalid"
      GlobalID.app = "lending"
      Book.include(GlobalID::Identification)
      ActionCable.server.config.cable = { "adapter" => "test" }
      ActionCable.server.config.logger = Logger.new(nil)
      def announce(book)
        #{broadcast}
      end
    RUBY
    write_methods("renamed.rb", old_name: "#{each_author}.first")
    write_methods("moved.rb", travels: "#{each_author}.last")
    write_methods("both.rb", before_both: "#{counting}.sum")
    write_methods("callee.rb", enqueue: "PrintJob.perform_later")
    write_methods("caller.rb", old_caller: "Book.transaction { enqueue }")
    write_methods("reached.rb", reached: "#{each_author}.size", first_way: "reached")
    write_methods("above.rb", above: "#{counting}.max")
    write_methods("copied.rb", original: "#{each_author}.uniq")
    write_tests(*%w[old_name travels before_both old_caller first_way above original],
                "announce(Book.first)")
  end

  define_method(:do_harmless_work) do
    FileUtils.rm(["#{folder}/app/moved.rb", "#{folder}/app/both.rb"])
    write_methods("renamed.rb", new_name: "#{each_author}.first")
    write_methods("far/away.rb", travels: "#{each_author}.last")
    write_methods("far/both.rb", after_both: "#{counting}.sum")
    write_methods("caller.rb", new_caller: "Book.transaction { enqueue }")
    write_methods("reached.rb", reached: "#{each_author}.size", first_way: "reached",
                                second_way: "reached")
    write_tests(*tests)
  end

  define_method(:do_harm) do
    write_methods("above.rb", above: ["[1, 2, 3].map { |id| Author.exists?(id) }",
                                      "#{counting}.max"])
    write_methods("copied.rb", copy: "#{each_author}.uniq", original: "#{each_author}.uniq")
    write_methods("elsewhere.rb", far_copy: "#{each_author}.first")
    write_methods("other_caller.rb", other_caller: "Book.transaction { enqueue }")
    write_tests(*tests, "copy", "far_copy", "other_caller")
  end

  def tests
    %w[new_name travels after_both new_caller first_way second_way reached above original
       announce(Book.last)]
  end

  def give_reasons
    write(Lending::TODO, read(Lending::TODO).gsub(/^- rule.*?path: (\S+).*?lines: \d+\n/m) do
      "#{Regexp.last_match(0)}  reason: was in #{Regexp.last_match(1)}\n"
    end)
  end

  before(:context) do
    write_first_commit
    check("--update-todo", *rspec)
    give_reasons
    first_file = read(Lending::TODO)
    @first_entries = todo_entries

    do_harmless_work
    @harmless = check("--strict-todo", *rspec)
    object_protocol("report", "--update-todo", "--prune-todo", "out.json")
    @entries = todo_entries
    write(Lending::TODO, first_file)
    object_protocol("report", "--prune-todo", "out.json")
    @pruned = object_protocol("report", "out.json")

    do_harm
    write(Lending::TODO, first_file)
    @harmful = check(*rspec)
  end

  def new_in(run, path)
    fresh = run.findings.reject { |finding| finding["todo"] }
    fresh.map { |one| one["place"] }.select { |place| place["path"] == "app/#{path}" }
  end

  def entry_from(path) = @entries.find { |entry| entry["reason"] == "was in app/#{path}" }

  it "harmless work has status 0, even with --strict-todo" do
    expect(@harmless).to have_attributes(status: 0, output: include("No new findings, "))
  end

  it "an update adds no entry for it, and loses no reason" do
    expect(@entries.map { _1["reason"] }).to match_array(@first_entries.map { _1["reason"] })
  end

  it("pruning alone keeps what has moved") { expect(@pruned.status).to eq(0) }

  it "an update follows a renamed method" do
    expect(entry_from("renamed.rb")["place"]).to include("method" => "new_name")
  end

  it "an update follows a moved file" do
    expect(entry_from("moved.rb")["place"]).to include("path" => "app/far/away.rb")
  end

  it "an update follows a move and a rename at once" do
    expect(entry_from("both.rb")["place"])
      .to include("path" => "app/far/both.rb", "method" => "after_both")
  end

  it "an update follows a renamed caller" do
    expect(entry_from("callee.rb")["via"]).to include("method" => "new_caller")
  end

  it "a broadcast's entry has no id in it" do
    expect(entry_from("cable.rb")).to include("subject" => "a stream")
  end

  it "a query above an excused one is the new one" do
    expect(new_in(@harmful, "above.rb")).to match([include("line" => 2)])
  end

  it "a copy in the same file is new, and its original is not" do
    expect(new_in(@harmful, "copied.rb")).to match([include("method" => "copy")])
  end

  it "a copy of a line that has also moved is new" do
    places = new_in(@harmful, "elsewhere.rb") + new_in(@harmful, "renamed.rb")
    expect(places).to match([include("method" => "far_copy")])
  end

  it "a second transaction around an excused line is new" do
    fresh = @harmful.findings.select { |one| !one["todo"] && one["place"]["method"] == "enqueue" }
    expect(fresh).to match([include("via" => include("method" => "other_caller"))])
  end

  it("harm has status 1") { expect(@harmful.status).to eq(1) }
end
